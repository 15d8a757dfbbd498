"""Hoffmann's heuristic, in several passes from both ends of the line."""

from collections.abc import Iterator

import numpy as np

from linebalance.data.closure import positional_weights
from linebalance.data.network import Array, Network, backwards
from linebalance.data.tracker import Tracker
from linebalance.heuristics.fullest import OPEN, fill_fullest, make_filler

# A load is worth its time, plus a bonus for long tasks (short ones fill gaps later) and one for
# tasks that much else waits for. Each pass weighs the two differently; the first is Hoffmann's own.
_PASSES = ((0.0, 0.0), (0.05, 0.02), (0.3, 0.02), (0.02, 0.1), (0.15, 0.1), (0.6, 0.2))
_STEPS_PER_STATION = 3000


def passes(net: Network) -> Iterator[Array]:
    """Yield one assignment for each pass."""
    n = len(net.time)
    filler = make_filler(n)
    share = net.time / net.cycle
    ends = [(view, positional_weights(view)) for view in (net, backwards(net))]
    for long_bonus, waiting_bonus in _PASSES:
        for view, weight in ends:
            urgency = weight / max(1, weight.max())
            filler.value[:] = share * (1 + long_bonus * share + waiting_bonus * urgency) + 1e-12
            filler.priority[:] = urgency + long_bonus * share
            station = np.full(n, OPEN)
            tasks = np.argsort(-filler.priority, kind="stable")
            used = fill_fullest(view, filler, tasks, station, 0, n, _STEPS_PER_STATION)
            yield station if view is net else used - 1 - station


def offer_passes(tracker: Tracker, share_of_time: float = 1.0) -> None:
    """Run passes until the bound is met or the time is used. The first always runs."""
    reserve = (1 - share_of_time) * tracker.remaining if share_of_time < 1 else 0.0
    for assignment in passes(tracker.net):
        tracker.offer(assignment)
        if tracker.done or tracker.remaining < reserve:
            return
