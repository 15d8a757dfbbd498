"""The operators of `ga`. They never reject: whatever they break, they repair."""

from collections.abc import Sequence
from random import Random

import numpy as np

from linebalance.data.jit import random_state
from linebalance.data.network import Array, Network
from linebalance.ga.chromosome import Codec, Fitness, Individual, Stations
from linebalance.ga.graft import graft
from linebalance.ga.improve import Improver
from linebalance.ga.layout import make_layout, slack
from linebalance.ga.repair import repair
from linebalance.ga.splice import splice
from linebalance.heuristics.greedy import fill_at_random

_CUT_NOISE = 0.1


class Workshop:
    """What the operators of one toolbox share: the line, the random generators, the kernels' arrays."""

    def __init__(self, net: Network, ids: Sequence[str], seed: int) -> None:
        self.net = net
        self.codec = Codec(ids)
        self.seed = int(seed)
        self.random = Random(self.seed)
        self.rng = random_state(self.seed)
        self.layout = make_layout(len(ids))
        self.improver = Improver(net, self.layout, self.random, self.rng)
        self.noise = np.random.default_rng(self.seed % 2**64)
        self._loose = np.zeros(len(ids), np.bool_)

    def lay_out(self, stations: Stations) -> int:
        """Load a chromosome into `layout`, repaired, and return its number of stations."""
        assignment = self.codec.encode(stations)
        if assignment.max() >= len(assignment):  # stations of nothing but repeats have gone
            kept = assignment >= 0
            assignment[kept] = np.unique(assignment[kept], return_inverse=True)[1]
        return self.lay_out_assignment(assignment)

    def lay_out_assignment(self, assignment: Array) -> int:
        self.layout.station[:] = assignment
        return repair(self.net, self.layout, self._loose)

    def stations(self) -> list[list[str]]:
        """Return the chromosome that `layout` holds."""
        return self.codec.decode(self.layout.station)

    def repaired(self, stations: Stations) -> list[list[str]]:
        self.lay_out(stations)
        return self.stations()

    def random_stations(self) -> list[list[str]]:
        return self.codec.decode(fill_at_random(self.net, self.rng))


def individual(shop: Workshop) -> Individual:
    return Individual(shop.random_stations(), Fitness())


def evaluate(shop: Workshop, chromosome: Individual) -> tuple[float, float]:
    """Repair the chromosome in place, so that any operator may be used, and return its fitness."""
    n_stations = shop.lay_out(chromosome)
    chromosome[:] = shop.stations()
    return n_stations, slack(shop.net, shop.layout, n_stations)


def mate(shop: Workshop, one: Individual, other: Individual) -> tuple[Individual, Individual]:
    """Each child is a parent with the other's better pieces or, failing pieces, with the other's rear."""
    parents = []
    for parent in (one, other):
        shop.lay_out(parent)
        parents.append(shop.layout.station.copy())
    for child, (front, rear) in zip((one, other), (parents, parents[::-1])):
        if (crossed := graft(shop.net, front, rear)) is None:
            crossed = splice(shop.net, front, rear, shop.noise.normal(0, _CUT_NOISE, len(front)))
        shop.lay_out_assignment(crossed)
        child[:] = shop.stations()
    return one, other


def improve(shop: Workshop, chromosome: Individual) -> tuple[Individual]:
    """Local search. It never adds a station."""
    shop.improver.improve(shop.lay_out(chromosome))
    chromosome[:] = shop.stations()
    return (chromosome,)


def mutate(shop: Workshop, chromosome: Individual) -> tuple[Individual]:
    """Dissolve two stations, the lighter the likelier, and put their tasks back where they fit."""
    n_stations = shop.lay_out(chromosome)
    idle = (shop.net.cycle + 1 - shop.layout.load[:n_stations]).tolist()
    gone = shop.random.choices(range(n_stations), idle, k=2)
    chromosome[:] = shop.repaired([tasks for k, tasks in enumerate(shop.stations()) if k not in gone])
    return (chromosome,)


def select(shop: Workshop, population: Sequence[Individual], k: int) -> list[Individual]:
    """Binary tournaments, drawn from the toolbox's own generator."""
    return [max(shop.random.choices(population, k=2), key=lambda one: one.fitness) for _ in range(k)]
