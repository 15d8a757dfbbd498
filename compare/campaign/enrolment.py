"""Brings a command's lines, methods and settings into a campaign's record, refusing any change."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from linebalance.compare.campaign.folder import Folder, line_hash
from linebalance.data.cases import CASES
from linebalance.data.errors import InputError
from linebalance.data.files import Source
from linebalance.data.formats import delimited
from linebalance.data.formats.hints import Hints
from linebalance.data.formats.text import decode, read_bytes
from linebalance.data.line import Line
from linebalance.data.reading import naming
from linebalance.data.times import show

_NOT_LINES = (".", "~$", "readme", "license", "licence", "__pycache__")


def find_files(sources: Iterable[Source], leave_out: Iterable[Source]) -> list[Path]:
    """Return the files named, and those under the folders named, each once."""
    found: dict[Path, Path] = {}
    aside = {Path(path).resolve() for path in leave_out}
    for source in map(Path, sources):
        if not source.exists() and str(source) not in CASES:
            raise InputError("there is no such file or folder", str(source))
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            parts, real = path.relative_to(source).parts, path.resolve()
            hidden = any(part.lower().startswith(_NOT_LINES) for part in parts) or path.suffix in (
                ".py",
                ".md",
            )
            if not (path.is_dir() or (parts and hidden) or aside & {real, *real.parents}):
                found.setdefault(real, path)
    if not found:
        raise InputError("no line was found")
    return list(found.values())


def enrol_settings(record: dict[str, Any], settings: dict[str, Any]) -> list[str]:
    """Return what differs from the campaign's own settings."""
    return [
        f"--{name.replace('_', '-')} was {old:g}, and is now {new:g}"
        for name, new in settings.items()
        if (old := record["settings"].setdefault(name, new)) != new
    ]


def enrol_lines(
    folder: Folder, record: dict[str, Any], files: list[Path], reader: Callable[[str], Line]
) -> tuple[list[str], list[str]]:
    """Return the lines' names, and how any that the campaign already has were changed."""
    lines, names, changes = record["lines"], [], []
    known = {entry["file"]: name for name, entry in lines.items()}
    stems = Counter(path.stem for path in files)
    for path in files:
        file = Path(os.path.relpath(path.resolve(), folder.path.resolve())).as_posix()
        name = known.get(file) or " ".join((path.stem if stems[path.stem] == 1 else path.as_posix()).split())
        old = lines.get(name, {}).get("sha256")
        names.append(name)
        try:
            line = reader(str(path)).replace(name=name)
        except InputError as error:
            changes += [f"the line {name} can no longer be read: {error.problems[0]}"] if old else []
            lines.setdefault(name, {"file": file, "sha256": None})["error"] = str(error)
            continue
        if old and old != line_hash(line):
            changes.append(f"the line {name} has changed: {_difference(folder.line(old), line)}")
        elif not old:
            lines[name] = {
                "file": file,
                "sha256": folder.keep_line(line),
                "n_tasks": sum(not task.is_dummy for task in line.tasks),
                "order_strength": round(line.order_strength, 4),
                "n_subsets": len(line.subsets),
            }
    return list(dict.fromkeys(names)), changes


def _difference(old: Line, new: Line) -> str:
    if old.cycle_time != new.cycle_time:
        return f"its cycle time was {show(old.cycle_time)}, and is now {show(new.cycle_time)}"
    for name in {**old.by_id, **new.by_id}:
        if name not in old.by_id or name not in new.by_id:
            return f"task {name!r} was {'added' if name in new.by_id else 'removed'}"
        for what in ("time", "predecessors", "subset"):
            if (before := getattr(old[name], what)) != (now := getattr(new[name], what)):
                return f"the {what} of task {name!r}: {before} before, {now} now"
    return "its compatible subsets, or the order of its tasks"


def read_best_known(path: Source) -> dict[str, list[int | None]]:
    """Read a table of name, lower and upper. A bound may be empty."""
    with naming(path):
        sheet = delimited.open_text(decode(read_bytes(path))[0], Hints())
        rows = [(number, cells) for number, cells in sheet.rows() if any(cells)]
        header = [cell.lower() for cell in rows[0][1]] if rows else []
        if not {"name", "lower", "upper"} <= set(header):
            raise InputError("row 1: the header needs name, lower and upper")
        known: dict[str, list[int | None]] = {}
        problems = []
        for number, cells in rows[1:]:
            row = dict(zip(header, cells))
            bounds = [row.get(key, "").removesuffix(".0") for key in ("lower", "upper")]
            if not all(not bound or (bound.isdecimal() and len(bound) < 9) for bound in bounds):
                problems.append(f"row {number}: lower and upper must be whole numbers, or empty")
            elif all(bounds) and int(bounds[0]) > int(bounds[1]):
                problems.append(f"row {number}: lower is above upper")
            elif (
                known.setdefault(row.get("name", ""), pair := [int(b) if b else None for b in bounds]) != pair
            ):
                problems.append(f"row {number}: {row.get('name')!r} is listed twice, with different bounds")
        if problems:
            raise InputError(problems)
    return known
