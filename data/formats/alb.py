"""The `.alb` format of the benchmark sets: sections under `<headings>`."""

import re
from collections import defaultdict

from linebalance.data.errors import InputError
from linebalance.data.formats.draft import Draft

_KNOWN = {"number of tasks", "cycle time", "order strength", "task times", "precedence relations", "end"}


def recognises(text: str) -> bool:
    return re.search(r"(?im)^[ \t]*<\s*(number of tasks|task times)\s*>", text) is not None


def parse(text: str) -> Draft:
    sections = _sections(text)
    draft = Draft()
    for name, rows in sections.items():
        if name not in _KNOWN and rows:
            draft.problems.append(f"{rows[0][0]}: the section <{name}> is not supported")
    if rows := sections["cycle time"]:
        draft.cycle_time = rows[0][1]
    predecessors = defaultdict(list)
    arcs = [(place, *_pair(place, row, "before,after")) for place, row in sections["precedence relations"]]
    for _, before, after in arcs:
        predecessors[after].append(before)
    for place, row in sections["task times"]:
        task, time = _pair(place, row, "task time")
        draft.add(place, task, time, predecessors[task])
    known = {task.id for task in draft.tasks}
    draft.problems += [f"{place}: unknown task {after!r}" for place, _, after in arcs if after not in known]
    for place, row in sections["number of tasks"]:
        if row != str(len(draft.tasks)):
            draft.problems.append(f"{place}: {row} tasks are announced, and {len(draft.tasks)} listed")
    return draft


def _sections(text: str) -> dict[str, list[tuple[str, str]]]:
    sections = defaultdict(list)
    name = "end"
    for number, row in enumerate(map(str.strip, text.splitlines()), 1):
        if row.startswith("<"):
            name = row.strip("<>").lower()
        elif row:
            sections[name].append((f"line {number}", row))
    return sections


def _pair(place: str, row: str, form: str) -> list[str]:
    parts = re.split(r"[\s:,]+", row)
    if len(parts) != 2:
        raise InputError(f"{place}: expected '{form}', found {row!r}")
    return parts
