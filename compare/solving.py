"""Solves one line with one method."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from linebalance.compare import own
from linebalance.compare.entry import parse_entry
from linebalance.compare.methods import find_method
from linebalance.data.errors import InputError
from linebalance.data.line import Line
from linebalance.data.options import make_options
from linebalance.data.result import Result
from linebalance.data.settings import Control, Settings


def solve(
    line: Line,
    method: str = "auto",
    time_limit: float = 10.0,
    workers: int = 1,
    seed: int = 0,
    *,
    smooth: bool = False,
    control: Control | None = None,
    **options: Any,
) -> Result:
    """Balance a line. `options` are the method's own, such as `generations=50` for `ga`.

    `workers` caps the threads. `control` reports progress, and can stop the solve from another thread.
    `smooth` then lowers the slowest station and evens the loads, within the same time limit.
    """
    if not isinstance(line, Line):
        raise InputError(f"solve needs a Line, as read() returns, not {type(line).__name__}")
    entry = parse_entry(method)
    chosen = entry.options | options
    if entry.kind != "own":
        chosen = make_options(find_method(entry.name).options, entry.name, chosen)
    settings = Settings(time_limit, workers, seed, chosen, control or Control())
    function, loading = load(entry.name)
    loading += load("auto")[1] if smooth else 0
    # Loading the libraries counts against the limit, but leaves at least half of it.
    seconds = max(time_limit - loading, time_limit / 2)
    result = function(line, replace(settings, time_limit=seconds / 2 if smooth else seconds))
    if not smooth:
        return result
    from linebalance.compare.smoothing import smoothed  # which calls solve

    return smoothed(result, replace(settings, time_limit=max(0.0, seconds - result.seconds)))


def load(name: str) -> tuple[Callable[[Line, Settings], Result], float]:
    """Return a method ready to run, and the seconds that loading took. Compiling does not count."""
    if ":" in name:
        return own.load(name), 0.0
    began = time.perf_counter()
    from linebalance.data.jit import watch_compiling

    with watch_compiling() as watch:
        function = find_method(name).load()
    return function, 0.0 if watch.began else time.perf_counter() - began
