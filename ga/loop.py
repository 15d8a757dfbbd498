"""The evolution loop of `ga`."""

from collections.abc import Iterator

from deap import tools

from linebalance.data.options import GAOptions
from linebalance.ga.chromosome import Individual
from linebalance.ga.journal import Journal

Population = list[Individual]


def run(journal: Journal, options: GAOptions) -> None:
    population = journal.first_population(options.population)
    while journal.generation != options.generations and not journal.tracker.done:
        children = list(_children(journal, population, options))
        newcomer = journal.evaluate(journal.toolbox.individual())
        distinct = {one.fitness.wvalues: one for one in [*population, *children, newcomer]}
        population = tools.selBest(list(distinct.values()), options.population)
        journal.record(population)


def _children(journal: Journal, population: Population, options: GAOptions) -> Iterator[Individual]:
    toolbox, random = journal.toolbox, journal.toolbox.workshop.random
    for _ in range(options.population):
        if journal.tracker.done:
            return
        child, other = map(toolbox.clone, toolbox.select(population, 2))
        if random.random() < options.crossover_rate:
            child, _ = toolbox.mate(child, other)
        if random.random() < options.mutation_rate:
            (child,) = toolbox.mutate(child)
        yield journal.evaluate(child)
