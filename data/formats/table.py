"""Lines and balances as CSV."""

import csv
import io
import re
from collections import defaultdict

from linebalance.data.errors import InputError
from linebalance.data.formats.draft import Draft


def _rows(text: str, required: list[str]) -> list[tuple[str, dict[str, str]]]:
    reader = csv.DictReader(io.StringIO(text), restval="")
    if missing := [name for name in required if name not in (reader.fieldnames or ())]:
        raise InputError(f"row 1: the header lacks {' and '.join(missing)}")
    rows = [(f"row {reader.line_num}", row) for row in reader]
    if long := [f"{place}: more cells than the header has" for place, row in rows if None in row]:
        raise InputError(long)
    return [(place, {key: cell.strip() for key, cell in row.items()}) for place, row in rows]


def parse(text: str) -> Draft:
    """Read a table with a `predecessors` column, or with `from_node` and `to_node`."""
    rows = _rows(text, ["task", "time"])
    arriving = defaultdict(list)
    draft = Draft()
    for _, row in rows:
        arriving[row.get("to_node")].append(row["task"])
    for place, row in rows:
        if "predecessors" in row:
            before = re.findall(r"[^\s,;]+", row["predecessors"])
        elif "from_node" in row and "to_node" in row:
            before = arriving[row["from_node"]]
        else:
            raise InputError("row 1: the header needs predecessors, or from_node and to_node")
        draft.add(place, row["task"], row["time"], before, row.get("subset"), row.get("description", ""))
    return draft


def parse_balance(text: str) -> list[list[str]]:
    stations = defaultdict(list)
    for place, row in _rows(text, ["station", "task"]):
        if not row["station"].isdecimal():
            raise InputError(f"{place}: the station {row['station']!r} is not a whole number")
        stations[int(row["station"])].append(row["task"])
    return [stations[number] for number in sorted(stations)]
