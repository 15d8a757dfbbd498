"""Checks a result, trusting nothing in it."""

from dataclasses import dataclass
from typing import Any

from linebalance.data.balance import Balance
from linebalance.data.errors import InputError
from linebalance.data.reading import read
from linebalance.data.result import Result


@dataclass(frozen=True)
class Verdict:
    feasible: bool
    n_stations: int
    checked_bound: int
    claimed_bound: int
    problems: tuple[str, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(result: Result | dict[str, Any]) -> Verdict:
    """Recheck the balance and the work bounds. Any bound above those is the solver's claim."""
    data = result.to_dict() if isinstance(result, Result) else result
    if not isinstance(data.get("stations"), list):
        raise InputError("a result needs 'stations'")
    line = read(data)
    balance = Balance(line, data["stations"])
    problems = tuple(fault.message for fault in balance.violations)
    return Verdict(balance.feasible, balance.n_stations, line.lower_bound, data["lower_bound"], problems)
