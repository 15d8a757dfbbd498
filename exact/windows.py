"""Improves a long balance by solving a window of its stations exactly, for one station fewer."""

from collections.abc import Iterator

import numpy as np

from linebalance.data.closure import descendants
from linebalance.data.tracker import Tracker
from linebalance.exact.induced import induced
from linebalance.exact.prover import Prover
from linebalance.exact.tree.search import Memory

_FIRST_WIDTH = 30
_SLICES_A_WINDOW = 60


def improve_windows(tracker: Tracker, memory: Memory) -> Iterator[None]:
    """Widen the windows while they prove optimal, and narrow them while they stay open."""
    net, random = tracker.net, np.random.default_rng(tracker.settings.seed % 2**63)
    closure, width = descendants(net), float(_FIRST_WIDTH)
    while not tracker.done:
        station = tracker.assignment
        count = station.max() + 1
        if (size := int(width)) > 0.7 * count:  # the search of the whole does as well from here
            return
        first = min(max(random.integers(-size // 3, count - 2 * size // 3), 0), count - size)
        tasks = np.flatnonzero((first <= station) & (station < first + size))
        window = tracker.for_part(induced(net, tasks, closure))
        window.offer(station[tasks])
        window.control.target = size - 1
        work = Prover(window, memory).work()
        for _ in zip(range(_SLICES_A_WINDOW), work):
            yield
        work.close()
        if window.n_stations < size:
            better = np.where(station >= first + size, station - size + window.n_stations, station)
            better[tasks] = first + window.assignment
            tracker.offer(better)
        elif window.closed:
            width *= 1.15
        else:
            width = max(4.0, width / 1.1)
        yield
