"""The method table. Commands, campaigns and the web page all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from linebalance.data.errors import InputError
from linebalance.data.line import Line
from linebalance.data.options import GAOptions, NoOptions, PaperOptions, RandomOptions, SearchOptions
from linebalance.data.result import Result
from linebalance.data.settings import Settings

Kind = Literal["exact", "genetic", "baseline", "rule"]


@dataclass(frozen=True)
class Method:
    """`module` has the `function`, and a `warm_up` that loads its kernels. Runs repeat if `seeded`."""

    kind: Kind
    module: str
    function: str
    options: type = NoOptions
    seeded: bool = True

    def load(self) -> Callable[[Line, Settings], Result]:
        module = import_module(f"linebalance.{self.module}")
        module.warm_up()
        return getattr(module, self.function)


METHODS = {
    "auto": Method("exact", "compare.auto", "auto", SearchOptions),
    "bbr": Method("exact", "exact.bbr", "bbr", SearchOptions, seeded=False),
    "cpsat": Method("exact", "exact.cpsat_method", "cpsat", seeded=False),
    "ga": Method("genetic", "ga.methods", "ga", GAOptions),
    "paper-ga": Method("genetic", "ga.methods", "paper_ga", PaperOptions),
    "random": Method("baseline", "heuristics.methods", "random_restarts", RandomOptions),
    "hoffmann": Method("rule", "heuristics.methods", "hoffmann", seeded=False),
    "rpw": Method("rule", "heuristics.methods", "rpw", seeded=False),
    "kilbridge-wester": Method("rule", "heuristics.methods", "kilbridge_wester", seeded=False),
    "largest-candidate": Method("rule", "heuristics.methods", "largest_candidate", seeded=False),
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]
