"""The paper's evolution loop."""

from collections.abc import Iterator

from deap import tools

from linebalance.data.options import PaperOptions
from linebalance.ga.chromosome import Individual
from linebalance.ga.journal import Journal

Population = list[Individual]


def run(journal: Journal, options: PaperOptions) -> None:
    population = journal.first_population(options.population)
    unchanged = 0
    while (
        journal.generation < options.generations and unchanged < options.patience and not journal.tracker.done
    ):
        children, bystanders = _breed(journal, population, options)
        mutants = list(_mutants(journal, population, options))
        newcomers = children if options.replacement == "a" else children + bystanders + mutants
        population = _replace(population, newcomers, options.replacement_rate)
        journal.record(population)
        before, now = journal.logbook[-2]["best"], journal.logbook[-1]["best"]
        unchanged = unchanged + 1 if abs(now - before) < options.tolerance else 0


def _breed(journal: Journal, population: Population, options: PaperOptions) -> tuple[Population, Population]:
    """Table 4. Returns the children, and the individuals that did not breed."""
    toolbox, checks = journal.toolbox, journal.toolbox.checks["crossover"]
    children: Population = []
    bred: set[int] = set()
    for _ in range(round(options.crossover_rate * len(population) / 2)):
        for _ in range(options.max_attempts):
            if journal.tracker.done:
                break
            parents, rejected = toolbox.select(population, 2), checks.n_rejected
            pair = toolbox.mate(*map(toolbox.clone, parents))
            if checks.n_rejected == rejected:
                children += map(journal.evaluate, pair)
                bred.update(map(id, parents))
                break
    return children, [toolbox.clone(one) for one in population if id(one) not in bred]


def _mutants(journal: Journal, population: Population, options: PaperOptions) -> Iterator[Individual]:
    """Table 5: draw against p_m until the mutation rate is met."""
    toolbox, checks = journal.toolbox, journal.toolbox.checks["mutation"]
    random = toolbox.workshop.random
    for _ in range(round(options.mutation_rate * len(population))):
        attempts = 0
        while attempts < options.max_attempts and not journal.tracker.done:
            chosen = random.choice(population)
            if random.random() >= (1 / len(population) + 1 / len(chosen)) / 2:
                continue
            attempts, rejected = attempts + 1, checks.n_rejected
            (mutant,) = toolbox.mutate(toolbox.clone(chosen))
            if checks.n_rejected == rejected:
                yield journal.evaluate(mutant)
                break


def _replace(population: Population, newcomers: Population, rate: float) -> Population:
    """The worst share of the population gives way to the best newcomers, better or not."""
    count = min(int(rate * len(population)), len(newcomers))
    return tools.selBest(population, len(population) - count) + tools.selBest(newcomers, count)
