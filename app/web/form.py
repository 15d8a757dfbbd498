"""Turns the page's form into a line and the settings of a comparison. Nothing in it is a path or code."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from linebalance.compare.entry import parse_entries
from linebalance.compare.methods import METHODS
from linebalance.data.cases import CASES
from linebalance.data.errors import InputError
from linebalance.data.formats.hints import Hints, parse_columns
from linebalance.data.line import Line
from linebalance.data.reading import Upload, read_with_notes
from linebalance.data.settings import require

# Each number's least and greatest value, and whether it is whole.
NUMBERS = {
    "time_limit": (0, 600, False),
    "runs": (1, 20, True),
    "seed": (0, 2**31, True),
    "population": (2, 500, True),
    "generations": (0, 100_000, True),
    "crossover_rate": (0, 1, False),
    "mutation_rate": (0, 1, False),
}
_BUDGET = ("time_limit", "runs", "seed")


def read_line(form: Mapping[str, str], file: Any) -> tuple[Line, dict[str, str]]:
    source: Upload | str
    if file and file.filename:
        source = Upload(PureWindowsPath(file.filename).name or "upload", file.read())
    elif (source := form.get("case", "")) not in CASES:
        raise InputError("choose a file, or one of the bundled cases")

    def listed(name: str) -> list[str]:
        return [one.strip() for one in form.get(name, "").split(";") if one.strip()]

    sheet, encoding, decimal, cycle = (
        form.get(name, "").strip() or None for name in ("sheet", "encoding", "decimal", "cycle_time")
    )
    return read_with_notes(
        source, cycle, listed("compatible"), Hints(parse_columns(listed("columns")), sheet, encoding, decimal)
    )


def read_settings(form: Mapping[str, str], methods: list[str]) -> dict[str, Any]:
    """Return the arguments of `compare_methods`."""
    if unknown := [name for name in methods if name not in METHODS]:
        raise InputError(f"the page runs only the built-in methods, and {unknown[0]!r} is none of them")
    numbers = {name: _number(name, form[name]) for name in NUMBERS if form.get(name, "").strip()}
    genetic = "".join(f",{name}={value}" for name, value in numbers.items() if name not in _BUDGET)
    labels = [name + genetic * (METHODS[name].kind == "genetic") for name in methods]
    budget = {name: numbers[name] for name in _BUDGET if name in numbers}
    return {"methods": [entry.label for entry in parse_entries(labels)], **budget}


def _number(name: str, text: str) -> Any:
    low, high, whole = NUMBERS[name]
    value: Any
    try:
        value = int(text) if whole else float(text.replace(",", "."))
    except ValueError:
        value = text
    require(name.replace("_", " "), value, low, high, whole)
    return value
