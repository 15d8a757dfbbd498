"""The exact solvers as methods: from a line and its settings to a result."""

from contextlib import suppress
from functools import cache

from linebalance.data.line import Line
from linebalance.data.result import Result
from linebalance.data.settings import Settings
from linebalance.data.task import Task
from linebalance.data.tracker import Tracker
from linebalance.exact.cpsat import solve_parts
from linebalance.exact.induced import TooLarge, place_dummies
from linebalance.exact.parts import split
from linebalance.heuristics.hoffmann import offer_passes


def cpsat(line: Line, settings: Settings) -> Result:
    """Solve the slot model of each part of the line, from Hoffmann's balance."""
    tracker = Tracker(line.network, settings)
    offer_passes(tracker, 0.1)
    with suppress(TooLarge):
        solve_parts(split(tracker), settings.workers)
    source = "work" if tracker.bound == line.lower_bound else "cpsat"
    return tracker.result(line, "cpsat", certificate={"bound": tracker.bound, "source": source})


@cache
def warm_up() -> None:
    """Load or compile every kernel."""
    line = Line([Task("a", 2), Task("b", 2, ["a"]), Task("c", 2)], 3)
    cpsat(line, Settings(0.01))
    place_dummies(line.network, line.network.time.copy())
