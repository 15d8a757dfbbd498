"""Excel workbooks. Sheets are read lazily, so that one that holds no table of ours costs little."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import repeat
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from linebalance.data.errors import InputError
from linebalance.data.formats.cells import Row, Sheet, Unusable, Verbatim, from_value
from linebalance.data.limits import check_count, check_size

_MOST_CELLS = 20_000_000
_UNSAVED = re.compile(rb"(?:</f>|<f\b[^>]{0,200}/>)\s*(?:<v\s*/>|<v></v>|</c>)")
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that do not concern us
            yield
    except InputError:
        raise
    except Exception as error:  # zip, XML and openpyxl each fail in many ways of their own
        raise InputError(f"the workbook is damaged, or is no .xlsx file ({error})") from None


def open_workbook(content: bytes) -> list[Sheet]:
    """Return the visible sheets."""
    with _as_input_error(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), what="unpacked, the workbook")
        if "mimetype" in archive.namelist():
            raise InputError("this is an OpenDocument file; save it as .xlsx or CSV")
        sheets = []
        for sheet in _load(content, values=True).worksheets:
            if sheet.sheet_state == "visible":
                xml = archive.read(sheet._worksheet_path)
                formulas = _load(content, values=False)[sheet.title] if _UNSAVED.search(xml) else None
                merged = [range_boundaries(span.decode()) for span in _MERGED.findall(xml)]
                filled = sum(b"<v>" in row or b"<is>" in row for row in xml.split(b"</row>"))
                sheets.append(Sheet(sheet.title, partial(_rows, sheet, formulas, merged), n_filled=filled))
        return sheets


def _load(content: bytes, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some writers state them wrongly
    return sheet.iter_rows()


def _rows(sheet: Any, formulas: Any, merged: list[tuple[int, int, int, int]]) -> Iterator[Row]:
    starts = {(top, left - 1): bottom for left, top, _, bottom in merged if bottom > top}
    carried: dict[int, tuple[int, str]] = {}  # a merged cell's value stands for each of its rows
    rows, seen = enumerate(zip(_cells(sheet), _cells(formulas) if formulas else repeat(())), 1), 0
    while True:
        with _as_input_error():
            number, (row, written) = next((one for one in rows if one[1][0] or carried), (0, ((), ())))
            cells = [_text(cell) for cell in row]
            for k, (cell, formula) in enumerate(zip(row, written)):
                if formula.data_type == "f" and cell.value is None and cell.data_type != "str":
                    cells[k] = Unusable("is a formula without a saved value; open the workbook and save it")
        if not number:
            return
        check_count(seen := seen + len(cells), _MOST_CELLS, "cells in a sheet")
        carried = {k: held for k, held in carried.items() if held[0] >= number}
        for k, (_, value) in carried.items():
            cells += [""] * (k + 1 - len(cells))
            cells[k] = value
        if starts:
            carried |= {k: (starts[number, k], cell) for k, cell in enumerate(cells) if (number, k) in starts}
        yield number, cells


def _text(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    if cell.data_type == "e":
        return Unusable(f"holds the error {value}")
    if isinstance(value, str) and cell.style_array.quotePrefix:
        return Verbatim(value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):  # shown as 007
        return f"{value:0{len(cell.number_format)}d}"
    return from_value(value)
