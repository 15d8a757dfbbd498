"""Saves results in the format that a file's extension names."""

import json
from collections.abc import Iterable
from typing import Any

from linebalance.data.files import Source, check_output, write_file
from linebalance.data.formats.table_writer import to_csv
from linebalance.data.result import Result
from linebalance.data.writing import by_extension


def _csv(subject: Any) -> str:
    if isinstance(subject, Result):
        return to_csv(
            [("station", "task"), *((k, t) for k, ts in enumerate(subject.stations, 1) for t in ts)]
        )
    return to_csv([list(subject.records[0]), *(list(record.values()) for record in subject.records)])


_FORMATS = {".json": lambda subject: json.dumps(subject.to_dict()), ".csv": _csv}


def check(paths: Iterable[Source], inputs: Iterable[Source]) -> None:
    for path in paths:
        by_extension(path, _FORMATS)
        check_output(path, inputs)


def save(subject: Any, path: Source, *, checked_bound: int | None = None) -> None:
    write_file(path, by_extension(path, _FORMATS)(subject))
