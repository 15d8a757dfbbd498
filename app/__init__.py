"""Balance assembly lines, and know how good the answer is.

The names in `__all__` here and in `linebalance.ga` are public. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linebalance.compare.campaign.report import Campaign, load_campaign
    from linebalance.compare.campaign.running import run_campaign
    from linebalance.compare.comparing import compare_methods
    from linebalance.compare.comparison import Comparison
    from linebalance.compare.solving import solve
    from linebalance.data.balance import Balance
    from linebalance.data.errors import InputError, InternalError
    from linebalance.data.generator import generate
    from linebalance.data.line import Line
    from linebalance.data.reading import read, read_balance
    from linebalance.data.result import Result
    from linebalance.data.settings import Control
    from linebalance.data.task import Task
    from linebalance.data.writing import write
    from linebalance.exact.export import write_model
    from linebalance.exact.verification import Verdict, verify

__all__ = [
    "Balance",
    "Campaign",
    "Comparison",
    "Control",
    "InputError",
    "InternalError",
    "Line",
    "Result",
    "Task",
    "Verdict",
    "compare_methods",
    "generate",
    "load_campaign",
    "read",
    "read_balance",
    "run_campaign",
    "solve",
    "verify",
    "write",
    "write_model",
]

# Each name is imported on first use, so that `--help` answers at once.
_HOMES = {
    "compare.campaign.report": ["Campaign", "load_campaign"],
    "compare.campaign.running": ["run_campaign"],
    "compare.comparing": ["compare_methods"],
    "compare.comparison": ["Comparison"],
    "compare.solving": ["solve"],
    "data.balance": ["Balance"],
    "data.errors": ["InputError", "InternalError"],
    "data.generator": ["generate"],
    "data.line": ["Line"],
    "data.reading": ["read", "read_balance"],
    "data.result": ["Result"],
    "data.settings": ["Control"],
    "data.task": ["Task"],
    "data.writing": ["write"],
    "exact.export": ["write_model"],
    "exact.verification": ["Verdict", "verify"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    if name in ("ga", "plots"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
