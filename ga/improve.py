"""Local search on the balance that a workshop holds."""

import time
from random import Random

import numpy as np

from linebalance.data.network import Array, Network, backwards
from linebalance.data.tracker import Tracker
from linebalance.ga.anneal import anneal, make_windows
from linebalance.ga.layout import Layout
from linebalance.ga.refill import refill
from linebalance.heuristics.fullest import make_filler

# Temperatures, in squared cycle times. From HOT a balance forgets its past; from WARM it is mended.
import os
P = lambda k, d: float(os.environ.get(k, d))
HOT, WARM, COLD = P("HOT",0.07), P("WARM",0.01), P("COLD",0.001)
_SLICE = 100_000  # moves between two looks at the clock
_STEPS_A_MOVE = 8  # this many steps of refilling take about as long as a move
_FIRST_SWEEPS = 30


class Improver:
    """`effort` counts moves, so that a run does not depend on the clock. `tracker` may end it early."""

    def __init__(self, net: Network, layout: Layout, random: Random, rng: Array) -> None:
        n = len(net.time)
        self.net, self.layout, self.random, self.rng = net, layout, random, rng
        self.effort = _FIRST_SWEEPS * n
        self.tracker: Tracker | None = None
        self._back, self._windows, self._filler = backwards(net), make_windows(n), make_filler(n)
        self._tasks = np.zeros(n, np.int64)

    def improve(self, n_stations: int) -> None:
        """Anneal or refill. The less idle time one station fewer would leave, the likelier a refill."""
        idle = 1 - self.net.time.sum() / (max(1, n_stations - 1) * self.net.cycle)
        slices = -(-self.effort // _SLICE)
        if self.random.random() < (P("RT",0.8) if idle < 0.01 else P("RL",0.3)):
            for _ in range(slices):
                if not self.refill(self.effort // slices):
                    return
            return
        hot = self.random.choice((HOT, WARM))
        for k in range(slices):
            if not self.anneal(self.effort // slices, hot, k / slices, (k + 1) / slices):
                return

    def anneal_for(self, seconds: float) -> None:
        """Cool once, from hot to cold, over this much time."""
        began = time.perf_counter()
        while (cooled := (time.perf_counter() - began) / seconds) < 1 and self.anneal(_SLICE, HOT, cooled, cooled):
            pass

    def anneal(self, moves: int, hot: float, start: float, end: float) -> bool:
        """Run the stretch of a cooling from `start` to `end`, of 0 to 1. Returns whether to go on."""
        high, low = (hot * (COLD / hot) ** point for point in (start, end))
        return self._report(anneal(self.net, self.layout, self._windows, self.rng, moves, high, low))

    def refill(self, moves: int) -> bool:
        steps = _STEPS_A_MOVE * moves
        return self._report(refill(self.net, self._back, self.layout, self._filler, self._tasks, self.rng, steps))

    def _report(self, n_stations: int) -> bool:
        if self.tracker and n_stations < self.tracker.n_stations:
            self.tracker.offer(self.layout.station)
        return not (self.tracker and self.tracker.done)
