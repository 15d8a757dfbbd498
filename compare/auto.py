"""The default method: the best of the heuristics and CP-SAT."""

from dataclasses import replace

from linebalance.data.line import Line
from linebalance.data.result import Result
from linebalance.data.settings import Settings
from linebalance.exact.methods import cpsat, warm_up

__all__ = ["auto", "warm_up"]


def auto(line: Line, settings: Settings) -> Result:
    return replace(cpsat(line, settings), method="auto")
