"""The chromosome: a list of stations, each a list of task ids."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np
from deap import base

from linebalance.data.errors import InputError
from linebalance.data.network import Array

Stations = Sequence[Sequence[str]]
MISSING = -1


class Fitness(base.Fitness):
    """Stations first; then the slack, which is lower the nearer some station is to emptying."""

    weights = (-1.0, -1.0)


class PaperFitness(base.Fitness):
    """Stations × the slowest station's load."""

    weights = (-1.0,)


class Individual(list[list[str]]):
    def __init__(self, stations: Iterable[list[str]], fitness: base.Fitness) -> None:
        super().__init__(stations)
        self.fitness = fitness

    def __deepcopy__(self, memo: object) -> "Individual":
        copy = Individual(map(list, self), type(self.fitness)())
        copy.fitness.wvalues = self.fitness.wvalues
        return copy


class Codec:
    """Translates between chromosomes and the kernels' arrays, which give each task's station."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = np.array(ids, dtype=object)
        self._index = {task: k for k, task in enumerate(ids)}

    def encode(self, stations: Stations) -> Array:
        """A repeated task keeps its first station; a task in none gets `MISSING`."""
        try:
            tasks = np.fromiter(map(self._index.__getitem__, chain.from_iterable(stations)), np.int64)
        except KeyError as error:
            raise InputError(f"an individual holds the unknown task {error.args[0]!r}") from None
        sizes = [size for size in map(len, stations) if size]
        assignment = np.full(len(self._ids), len(sizes))
        np.minimum.at(assignment, tasks, np.repeat(np.arange(len(sizes)), sizes))
        assignment[assignment == len(sizes)] = MISSING
        return assignment

    def decode(self, assignment: Array) -> list[list[str]]:
        ids = self._ids[np.argsort(assignment, kind="stable")].tolist()
        return [ids[start:end] for start, end in pairwise([0, *np.bincount(assignment).cumsum().tolist()])]
