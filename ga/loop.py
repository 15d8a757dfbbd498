"""The evolution loop of `ga`."""

import math
from collections.abc import Iterator

from deap import tools

from linebalance.data.options import GAOptions
from linebalance.ga.chromosome import Individual
from linebalance.ga.journal import Journal

Population = list[Individual]

_GROWTH = 1.4  # of a child's local search, from one generation to the next
_MOST_KINSHIP = 0.9  # the share of its stations that a survivor may have in common with a better one
# After so many generations without a station saved, a population gets one long cooling, and is replaced.
_PLAIN_PATIENCE, _SUBSET_PATIENCE = 12, 4
_LAST = 80  # that cooling's effort, in children


def run(journal: Journal, options: GAOptions) -> None:
    tracker, improver = journal.tracker, journal.toolbox.workshop.improver
    improver.tracker = tracker
    least = improver.effort
    ample = 3 * len(tracker.net.time) ** 2 + least  # beyond it, more children gain more
    may_stretch = options.generations is None and options.improvement_rate > 0
    patience = _SUBSET_PATIENCE if tracker.net.subset.max() > 1 else _PLAIN_PATIENCE
    population, retired, stalled = journal.first_population(options.population), Population(), 0
    try:
        while journal.generation != options.generations and not tracker.done:
            fewest = min(map(len, population))
            children = list(_children(journal, population, options))
            stalled = 0 if any(len(child) < fewest for child in children) else stalled + 1
            if may_stretch and tracker.remaining < 5 * (tracker.elapsed - journal.began):
                may_stretch = False
                if improver.effort < ample and tracker.n_stations > tracker.bound + 1:
                    children.append(_stretch(journal, population + children, options, math.inf))
            if spent := stalled >= patience and options.improvement_rate > 0:
                children.append(_stretch(journal, population + children, options, _LAST * improver.effort))
            population = _survivors(population + children, options.population)
            journal.record(population + retired)
            improver.effort = min(ample, int(_GROWTH * improver.effort))
            if spent:  # local search never adds a station, so it cannot undo a poor order of the subsets
                retired = tools.selBest(population + retired, 1)
                population = [journal.evaluate(journal.toolbox.individual())]
                improver.effort, stalled, may_stretch = max(least, improver.effort // 8), 0, False
    finally:
        improver.tracker = None


def _children(journal: Journal, population: Population, options: GAOptions) -> Iterator[Individual]:
    toolbox, random = journal.toolbox, journal.toolbox.workshop.random
    for k in range(options.population):
        if journal.tracker.done:
            return
        child, other = map(toolbox.clone, toolbox.select(population, 2))
        if k >= len(population):  # an immigrant takes each place that kinship left empty
            child = toolbox.individual()
        elif random.random() < options.crossover_rate:
            child, _ = toolbox.mate(child, other)
        if random.random() < options.mutation_rate:
            (child,) = toolbox.mutate(child)
        if random.random() < options.improvement_rate:
            (child,) = toolbox.improve(child)
        yield journal.evaluate(child)


def _stretch(journal: Journal, population: Population, options: GAOptions, moves: float) -> Individual:
    """Cool the best one slowly. Where time is too short for ample searches all round, that gains most."""
    shop, best = journal.toolbox.workshop, journal.toolbox.clone(tools.selBest(population, 1)[0])
    shop.lay_out(best)
    timed = options.generations is None  # a budget of generations must not depend on the clock
    shop.improver.anneal_for(0.9 * journal.tracker.remaining + 1e-9 if timed else math.inf, moves)
    best[:] = shop.stations()
    return journal.evaluate(best)


def _survivors(candidates: Population, size: int) -> Population:
    """The fittest, but for those that are nearly a copy of a fitter one. Children win ties."""
    kept: list[tuple[Individual, set[frozenset[str]]]] = []
    for one in tools.selBest(candidates[::-1], len(candidates)):
        stations = set(map(frozenset, one))
        if all(len(stations & other) <= _MOST_KINSHIP * len(stations) for _, other in kept):
            kept.append((one, stations))
        if len(kept) == size:
            break
    return [one for one, _ in kept]
