"""Checks a result, trusting nothing in it. The checker decides; this adds the names of broken rules."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isclose
from typing import Any

from linebalance.data.balance import Balance
from linebalance.data.errors import InputError
from linebalance.data.reading import read
from linebalance.data.result import RESULT_FORMAT, Result
from linebalance.data.settings import Control
from linebalance.exact import checker
from linebalance.exact.explanation import explain

_GRACE_SECONDS = 0.3  # a stopped solve still gets this long to have its bound checked


@dataclass(frozen=True)
class Verdict:
    """`certificate` is "valid", "invalid", "not checked" (past a limit) or "none"."""

    feasible: bool
    n_stations: int
    checked_bound: int
    claimed_bound: int
    certificate: str
    problems: tuple[str, ...]
    explanation: tuple[str, ...] = field(repr=False)

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(
    result: Result | dict[str, Any], *, time_limit: int = checker.MAX_SECONDS, control: Control | None = None
) -> Verdict:
    """Recheck the balance and the bound. What lies above `checked_bound` is the solver's claim."""
    data = result.to_dict() if isinstance(result, Result) else result
    if not isinstance(data, dict) or not isinstance(data.get("line"), dict):
        raise InputError("a result is an object with a 'line' and its 'stations'")
    if data.get("format", RESULT_FORMAT) != RESULT_FORMAT:
        raise InputError(f"the format is {data['format']!r}, and this release reads {RESULT_FORMAT!r}")
    stations = data.get("stations")
    if not isinstance(stations, list) or not all(isinstance(one, list | tuple) for one in stations):
        raise InputError("a result needs 'stations': a list of lists of task ids")
    line = read(data["line"])
    balance = Balance(line, stations)
    grace = time.monotonic() + _GRACE_SECONDS
    report = checker.check(
        data | {"line": line.to_dict(), "stations": balance.stations},
        time_limit,
        lambda: control and control.stopped and time.monotonic() > grace,
    )
    faults = [fault.message for fault in balance.violations] or report["faults"]
    claim = data.get("lower_bound")
    proof = data["certificate"]["proof"] if report["certificate"] == "valid" else None
    return Verdict(
        feasible=not faults,
        n_stations=balance.n_stations,
        checked_bound=report["checked_bound"],
        claimed_bound=claim if isinstance(claim, int) else 0,
        certificate=report["certificate"],
        problems=(*(faults or _wrong_figures(data, balance)), *report["problems"]),
        explanation=tuple(explain(line, proof)),
    )


def _wrong_figures(data: dict[str, Any], balance: Balance) -> Iterator[str]:
    for key, true in (("max_load", float(balance.max_load)), ("efficiency", balance.efficiency)):
        try:
            holds = isclose(float(data.get(key, true)), true, rel_tol=1e-6)
        except (TypeError, ValueError, OverflowError):
            holds = False
        if not holds:
            yield f"{key} is given as {data[key]}, and is {true:.9g}"
