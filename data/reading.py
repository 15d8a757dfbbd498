"""Reads lines and balances, recognising each format by its content."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from linebalance.data.balance import Balance
from linebalance.data.cases import CASES
from linebalance.data.errors import InputError
from linebalance.data.files import Source
from linebalance.data.formats import alb, balance_table, delimited, in2, json_file, table
from linebalance.data.formats.cells import Sheet
from linebalance.data.formats.draft import Draft, Stated
from linebalance.data.formats.hints import Hints
from linebalance.data.formats.links import Names
from linebalance.data.formats.text import decode, is_guess, read_bytes
from linebalance.data.limits import MAX_BYTES, check_size
from linebalance.data.line import Line
from linebalance.data.times import Number

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Upload(NamedTuple):
    """A file that is already in memory."""

    name: str
    content: bytes


def read(
    source: Any,
    cycle_time: Number | None = None,
    *,
    compatible: Iterable[Sequence[str]] = (),
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Line:
    """Read a line from a file, a bundled case's name, a DataFrame, or a dictionary in our JSON format.

    `cycle_time` replaces the file's own; `compatible` adds pairs of subsets that may share a station.
    The others settle what a table leaves in doubt, as in `columns={"time": "Std"}`.
    """
    return read_with_notes(source, cycle_time, compatible, Hints(columns or {}, sheet, encoding, decimal))[0]


def read_with_notes(
    source: Any,
    cycle_time: Number | None,
    compatible: Iterable[Sequence[str]],
    hints: Hints,
    any_cycle: bool = False,
) -> tuple[Line, dict[str, str]]:
    """Return the line, and how its file was read."""
    label = _label(source)
    with naming(label):
        draft = _draft(source, hints)
        subsets = Names(task.subset for task in draft.tasks if task.subset)
        draft.compatible += [subsets.split(pair) if isinstance(pair, str) else pair for pair in compatible]
        line = draft.finish(Path(label or "line").stem, cycle_time, any_cycle)
    for warning in draft.warnings:
        logging.getLogger("linebalance").warning("%s: %s", label or "the table", warning)
    notes = draft.notes | {"warning": "; ".join(draft.warnings)}
    return line, {key: notes[key] for key in ("format", *notes) if notes[key]}


def _label(source: Any) -> str | None:
    if isinstance(source, Upload):
        return source.name
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


def _draft(source: Any, hints: Hints) -> Draft:
    if isinstance(source, dict):
        return _noted(json_file.parse(source), "JSON")
    if isinstance(source, str) and source in CASES:
        draft = _draft(CASES[source].path, Hints())
        draft.stated, draft.unit = [Stated(0, "the case's own", CASES[source].cycle_time)], "s"
        return _noted(draft, "bundled case")
    if not (content := _content(source)) or content.startswith(_ZIP):
        return _noted(
            table.parse(_sheets(source, content, hints), hints), "workbook" if content else "DataFrame"
        )
    text, encoding = decode(content, hints.encoding)
    if json_file.recognises(text):
        json_file.check_counts(text)
        draft = _noted(json_file.parse(json_file.load(text)), "JSON")
    elif alb.recognises(text):
        draft = _noted(alb.parse(text), ".alb")
    elif in2.recognises(text):
        draft = _noted(in2.parse(text), ".IN2")
    else:
        sheet = delimited.open_text(text, hints)
        separator = delimited.SEPARATORS.get(sheet.separator, repr(sheet.separator))
        draft = _noted(table.parse([sheet], hints), f"text table, separated by {separator}")
    draft.notes["encoding"] = encoding
    named = "".join(task.id + (task.subset or "") + task.description for task in draft.tasks)
    if is_guess(encoding) and not hints.encoding and not named.isascii():
        draft.warnings.append(f"read as {encoding}; if names look wrong, pass --encoding")
    return draft


def _noted(draft: Draft, form: str) -> Draft:
    draft.notes["format"] = form
    return draft


def _content(source: Any) -> bytes | None:
    """Return a file's bytes, or None for a DataFrame."""
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return None
    if _label(source) is None:
        raise InputError(f"a path, a DataFrame or a dictionary is needed, not {type(source).__name__}")
    content = source.content if isinstance(source, Upload) else read_bytes(source)
    check_size(len(content))
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old .xls file, or has a password; save it as a plain .xlsx or as CSV")
    if not content:
        raise InputError("the file is empty")
    return content


def _sheets(source: Any, content: bytes | None, hints: Hints) -> list[Sheet]:
    if content is None:
        from linebalance.data.formats.frame import open_frame

        return [open_frame(source, hints)]
    if content.startswith(_ZIP):
        from linebalance.data.formats.workbook import open_workbook

        return open_workbook(content)
    return [delimited.open_text(decode(content, hints.encoding)[0], hints)]


def read_balance(
    source: Any,
    line: Line,
    *,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Balance:
    """Read a table of station and task, or a result's stations. It may be infeasible: see `violations`."""
    hints = Hints(columns or {}, sheet, encoding)
    with naming(_label(source)):
        if isinstance(source, str | os.PathLike) and (data := read_json(source)) is not None:
            stations = data.get("stations") if isinstance(data, dict) else data
            if not isinstance(stations, list) or not all(isinstance(one, list) for one in stations):
                raise InputError("a balance in JSON is a list of stations, each a list of task ids")
            return Balance(line, stations)
        return Balance(line, balance_table.parse(_sheets(source, _content(source), hints), hints, line))


def published_balance(line: Line) -> Balance | None:
    """Return the balance that a bundled case's authors gave, if this line is that case unchanged."""
    if line.name in CASES and line == read(line.name):
        return read_balance(CASES[line.name].published, line)
    return None


def read_json(path: Source) -> Any:
    """Return what a JSON file holds, or None if it is something else. Proofs make results large."""
    content = read_bytes(path, 4 * MAX_BYTES)
    if not content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"[")):
        return None
    text = decode(content)[0]
    return json_file.load(text, float) if json_file.recognises(text) else None


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name on any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, error.source or (None if source is None else str(source))) from None
