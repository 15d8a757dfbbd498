"""Finds the shortest cycle time for a number of stations, by solving at trial cycle times."""

import math
import time
from dataclasses import dataclass
from decimal import Decimal

from linebalance.compare.entry import parse_entry
from linebalance.compare.solving import solve
from linebalance.data.balance import Balance
from linebalance.data.line import Line
from linebalance.data.result import Result, Step
from linebalance.data.settings import Control, Settings
from linebalance.exact.verification import verify

_SECONDS_TO_CHECK = 3


@dataclass
class _Trial(Control):
    """Ends a solve as soon as it is plain whether `target` stations are enough, or the caller stops."""

    caller: Control | None = None
    refuted: bool = False

    def __post_init__(self) -> None:
        self.on_progress = self._watch

    def _watch(self, step: Step) -> None:
        self.refuted = step.lower_bound > self.target

    def wants_end(self) -> bool:
        return self.stopped or self.refuted or bool(self.caller and self.caller.stopped)


class CycleSearch:
    """Cycle times are in ticks. Every trial's balance and bound serve every number of stations."""

    def __init__(self, line: Line, method: str, settings: Settings) -> None:
        self.line, self.method, self.settings = line, method, settings
        self.work, self._longest = int(line.network.time.sum()), int(line.network.time.max())
        self._balances: dict[int, Balance] = {}  # the quickest, by its number of stations
        self._bounds: dict[int, Result] = {}  # by bound: the trial at the longest cycle time that has it

    def ticks(self, time: Decimal) -> int:
        return int(time // self.line.tick)

    def note(self, result: Result) -> None:
        known = self._balances.setdefault(result.n_stations, result.balance)
        self._balances[result.n_stations] = min(known, result.balance, key=lambda one: one.max_load)
        other = self._bounds.setdefault(result.lower_bound, result)
        self._bounds[result.lower_bound] = max(other, result, key=lambda one: one.line.cycle_time)

    def best(self, n_stations: int) -> Balance | None:
        """The quickest balance known of at most this many stations."""
        fitting = (balance for count, balance in self._balances.items() if count <= n_stations)
        return min(fitting, key=lambda one: (one.max_load, one.n_stations), default=None)

    def _refutation(self, n_stations: int) -> Result | None:
        above = (result for bound, result in self._bounds.items() if bound > n_stations)
        return max(above, key=lambda one: one.line.cycle_time, default=None)

    def _by_work(self, n_stations: int) -> int:
        return max(self._longest, -(-self.work // n_stations))

    def lower(self, n_stations: int) -> int:
        """No shorter cycle is possible. Above the total work, it means that none is."""
        refutation = self._refutation(n_stations)
        return max(self._by_work(n_stations), self.ticks(refutation.line.cycle_time) + 1 if refutation else 0)

    def is_checked(self, n_stations: int) -> bool:
        """Whether the checker confirms `lower`, rather than only the solver claiming it."""
        if not (refutation := self._refutation(n_stations)) or self.lower(n_stations) == self._by_work(
            n_stations
        ):
            return True
        return (
            verify(refutation, time_limit=_SECONDS_TO_CHECK, control=self.settings.control).checked_bound
            > n_stations
        )

    def narrow(self, n_stations: int, seconds: float) -> None:
        """Bisect. A trial that stays undecided is passed over, and tried again if time is left."""
        end, undecided, share = time.perf_counter() + seconds, 0, 1 / 8
        while not self.settings.control.stopped:
            left, best = max(0.0, end - time.perf_counter()), self.best(n_stations)
            low, high = self.lower(n_stations), self.ticks(best.max_load) if best else self.work + 1
            if low >= high or (not left and (best or undecided)):
                return
            if undecided + 1 >= high:
                undecided, share = 0, min(1.0, 4 * share)
                if share == 1 and parse_entry(self.method).kind != "exact":
                    return
            low = max(low, undecided + 1)
            cycle = min((low + high - 1) // 2, math.ceil(1.2 * low)) if best else max(1, self.work)
            result = self._try(cycle, n_stations, left * share)
            if result.lower_bound <= n_stations < result.n_stations:
                undecided = cycle

    def _try(self, cycle: int, n_stations: int, seconds: float) -> Result:
        line, settings = self.line.replace(cycle_time=cycle * self.line.tick), self.settings
        control = _Trial(target=n_stations, caller=settings.control)
        result = solve(line, self.method, seconds, settings.workers, settings.seed, control=control)
        self.note(result)
        return result
