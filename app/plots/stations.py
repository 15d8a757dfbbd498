"""A balance, station by station: its loads, and its precedence graph."""

from itertools import pairwise
from math import gcd
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from linebalance.data.balance import Balance
from linebalance.data.line import Line
from linebalance.data.result import Result
from linebalance.data.times import show
from linebalance.data.words import natural
from linebalance.plots.style import COLOURS, GREY, INK, label, legend, prepared

_HATCHES = (None, "///", "...")
_SHAPES = "osD"
_MOST_IN_LEGEND = len(COLOURS) * len(_HATCHES)
_LETTER = 0.62  # a letter's width, as a share of the font's size


def _looks(line: Line) -> dict[str | None, tuple[Any, int]]:
    """Give each subset a pale colour that dark text shows on, and one of three patterns."""
    looks: dict[str | None, tuple[Any, int]] = {None: (GREY if line.subsets else "#8CC0DC", 0)}
    for k, subset in enumerate(sorted(line.subsets, key=natural)):
        pattern = k // len(COLOURS) % len(_HATCHES)
        tint = (0.8, 0.5, 0.65)[pattern]
        looks[subset] = tuple(1 - tint * (1 - part) for part in to_rgb(COLOURS[k % len(COLOURS)])), pattern
    return looks


def _subset_entries(line: Line, handle: Any, dummies: bool = False) -> list[tuple[Any, str]]:
    if len(line.subsets) > _MOST_IN_LEGEND:
        return [(Patch(visible=False), f"{len(line.subsets)} subsets; colours repeat")]
    loose = line.subsets and any(task.subset is None and (task.time or dummies) for task in line.tasks)
    names: list[str | None] = [*sorted(line.subsets, key=natural), *([None] if loose else [])]
    looks = _looks(line)
    return [(handle(*looks[name]), "no subset" if name is None else f"subset {name}") for name in names]


def _along_the_line(ax: Axes, balance: Balance) -> tuple[float, float]:
    """Set up the axis of stations. Returns the points across one station, and up the plot."""
    ax.set_xlim(0.4, balance.n_stations + 0.6)
    if balance.n_stations <= 35:
        ax.set_xticks(range(1, balance.n_stations + 1))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    width, height = ax.get_window_extent().size * 72 / ax.figure.dpi
    return 0.9 * width / (balance.n_stations + 0.2), height


def plot_loads(subject: Result | Balance, ax: Axes | None = None) -> Axes:
    """A Yamazumi chart: each station's tasks stacked in order, coloured by subset, under the cycle time."""
    balance = subject.balance if isinstance(subject, Result) else subject
    line, ax = balance.line, prepared(ax, "station", "load", 11, 5)
    top = 1.05 * float(max(line.cycle_time, balance.max_load))
    (across, up), looks = _along_the_line(ax, balance), _looks(line)
    half, size = 0.42 if across > 5 else 0.5, 9 if across > 40 else 6.5
    boxes: dict[str | None, list[Any]] = {}
    for x, record in enumerate(balance.records, 1):
        low = 0.0
        for task in (line[name] for name in record["tasks"] if name in line.by_id):
            high = low + float(task.time)
            boxes.setdefault(task.subset, []).append(
                [(x - half, low), (x + half, low), (x + half, high), (x - half, high)]
            )
            if (high - low) / top * up > 1.2 * size and len(label(task.id)) * size * _LETTER < 0.86 * across:
                plate = {"facecolor": looks[task.subset][0], "linewidth": 0, "pad": 0.4}
                ax.text(
                    x,
                    (low + high) / 2,
                    label(task.id),
                    size=size,
                    ha="center",
                    va="center_baseline",
                    bbox=plate,
                    parse_math=False,
                )
            low = high
    for subset, shapes in boxes.items():
        colour, pattern = looks[subset]
        style = {"edgecolors": "white", "linewidths": 0, "antialiaseds": across > 5}
        ax.add_collection(
            PolyCollection(shapes, facecolors=[colour], hatch=_HATCHES[pattern], **style), autolim=False
        )
    # Where the bars touch, only each task's top is ruled.
    rims = [[*box, box[0]] if across > 5 else box[2:] for shapes in boxes.values() for box in shapes]
    ax.add_collection(LineCollection(rims, colors=INK, linewidths=0.45, alpha=0.75), autolim=False)
    ax.set_ylim(0, top)
    limit = ax.axhline(float(line.cycle_time), color=INK, linestyle="--", linewidth=1.2)
    entries = _subset_entries(
        line, lambda colour, k: Patch(facecolor=colour, edgecolor="white", hatch=_HATCHES[k])
    )
    legend(ax, [(limit, f"cycle time {show(line.cycle_time)}"), *entries], fontsize=8.5)
    return ax


def _arc(start: Any, end: Any) -> Any:
    """An arc that would run through the places of other tasks bows out, so that it does not hide there."""
    right, down = end[0] - start[0], end[1] - start[1]
    if gcd(right, down) < 2:
        return start, end
    share = np.linspace(0, 1, 17)[:, None]
    return start + share * (right, down) + share * (1 - share) * ((0, -1.4) if right else (1.9, 0))


def plot_precedence(subject: Result | Balance, ax: Axes | None = None) -> Axes:
    """The precedence graph with a column for each station. Arcs run right, or down within a station."""
    balance = subject.balance if isinstance(subject, Result) else subject
    line, ax = balance.line, prepared(ax, "station", "order within the station", 11, 6)
    columns = ([name for name in record["tasks"] if name in line.by_id] for record in balance.records)
    spot = {name: (x, y) for x, names in enumerate(columns, 1) for y, name in enumerate(names, 1)}
    (across, up), looks, deepest = (
        _along_the_line(ax, balance),
        _looks(line),
        max(y for _, y in spot.values()),
    )
    ax.set_ylim(deepest + 0.6, 0.4)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(False, axis="y")
    size, path = max(2.5, min(0.78 * across, 0.78 * up / deepest, 34)), line.critical_path
    arcs = [(other, name) for name in spot for other in line[name].predecessors]
    faint = {"colors": "#777777", "linewidths": 0.7, "alpha": min(0.8, max(0.05, 200 / (len(arcs) + 1)))}
    strong = {"colors": INK, "linewidths": 2.2 if size > 6 else 0.8, "zorder": 2.5}
    for pairs, style in ((arcs, faint), (pairwise(path), strong)):
        drawn = [_arc(spot[one], spot[other]) for one, other in pairs if one in spot and other in spot]
        ax.add_collection(LineCollection(drawn, **style), autolim=False)
    critical, groups = set(path), dict[str | None, list[str]]()
    for name in spot:
        groups.setdefault(line[name].subset, []).append(name)
    for subset, names in groups.items():
        (colour, pattern), rims = (
            looks[subset],
            [min(1.8, size / 6) * (1 if name in critical else 0.2) for name in names],
        )
        x, y = zip(*map(spot.__getitem__, names))
        ax.scatter(
            x,
            y,
            size**2 * (1, 0.8, 0.7)[pattern],
            [colour],
            marker=_SHAPES[pattern],
            edgecolors=INK,
            linewidths=rims,
            zorder=3,
        )
    _name_tasks(ax, spot, size, across)

    def mark(colour: Any, pattern: int) -> Line2D:
        return Line2D([], [], color=colour, marker=_SHAPES[pattern], linestyle="", markersize=8)

    legend(
        ax,
        [
            (Line2D([], [], color=INK, linewidth=2.2), "critical path"),
            *_subset_entries(line, mark, dummies=True),
        ],
        fontsize=8.5,
    )
    return ax


def _name_tasks(ax: Axes, spot: dict[str, tuple[int, int]], size: float, across: float) -> None:
    """Names go inside their marks, else beside them, else nowhere: the station table has them."""
    letters = max(len(label(name)) for name in spot) * _LETTER
    inside, beside = min(10, 0.95 * size / letters, 0.7 * size), min(9, (across - size) / letters, size)
    for name, place in spot.items() if max(inside, beside) >= 5 else ():
        font, offset, side = (
            (inside, 0, "center") if inside >= min(beside, 7) else (beside, 0.6 * size, "left")
        )
        options = {"ha": side, "va": "center_baseline", "parse_math": False, "zorder": 4, "in_layout": False}
        ax.annotate(label(name), place, (offset, 0), textcoords="offset points", size=font, **options)
