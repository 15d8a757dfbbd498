"""Reads lines and balances, recognising each format by its content."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from linebalance.data.balance import Balance
from linebalance.data.cases import CASES
from linebalance.data.errors import InputError
from linebalance.data.formats import alb, json_file, table
from linebalance.data.line import Line
from linebalance.data.times import Number

Source = str | PathLike[str]


def read(
    source: Source | dict[str, Any],
    cycle_time: Number | None = None,
    *,
    compatible: Iterable[Sequence[str]] = (),
) -> Line:
    """Read a line from a file, a bundled case's name, or a dictionary in our JSON format.

    `cycle_time` replaces the file's own; `compatible` adds pairs of subsets that may share a station.
    """
    with naming(None if isinstance(source, dict) else source):
        if isinstance(source, dict):
            draft, name = json_file.parse(source), "line"
        elif case := CASES.get(source) if isinstance(source, str) else None:
            draft, name = table.parse(read_text(case.path)), str(source)
            draft.cycle_time = case.cycle_time
        else:
            text, name = read_text(source), Path(source).stem
            if text.lstrip().startswith(("{", "[")):
                draft = json_file.parse(json_file.load(text))
            else:
                draft = alb.parse(text) if alb.recognises(text) else table.parse(text)
        if cycle_time is not None:
            draft.cycle_time = cycle_time
        draft.compatible += compatible
        return draft.finish(name)


def read_balance(path: Source, line: Line) -> Balance:
    """Read a table of `station,task`. The balance may be infeasible: see its `violations`."""
    with naming(path):
        return Balance(line, table.parse_balance(read_text(path)))


def published_balance(line: Line) -> Balance | None:
    """Return the balance that a bundled case's authors gave, if this line is that case unchanged."""
    if line.name in CASES and line == read(line.name):
        return read_balance(CASES[line.name].published, line)
    return None


def read_json(path: Source) -> Any:
    """Return what a JSON file holds, or None if the file is something else."""
    text = read_text(path)
    return json_file.load(text) if text.lstrip().startswith(("{", "[")) else None


def read_text(path: Source) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not UTF-8 text") from None


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name on any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, error.source or (None if source is None else str(source))) from None
