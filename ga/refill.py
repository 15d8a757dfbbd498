"""Refills a window of stations from both of its ends, for lines with almost no idle time.

There, moving one or two tasks nearly always overloads a station. Whole loads are enumerated instead,
and the idle time gathers where the two ends meet.
"""

import math

from linebalance.data.jit import inline, kernel, random_below, random_unit
from linebalance.data.network import Array, Network
from linebalance.ga.layout import END, Layout, rebuild
from linebalance.heuristics.fullest import OPEN, Filler, fill_fullest

_WIDEST = 60


@inline
def _squares(net: Network, layout: Layout, first: int, end: int) -> float:
    total = 0.0
    for station in range(first, end):
        total += (layout.load[station] / net.cycle) ** 2
    return total


@inline
def _choose_window(layout: Layout, rng: Array, count: int) -> tuple[int, int]:
    """Return a window around a station with much idle time. Narrow windows are the likelier."""
    centre = random_below(rng, count)
    for _ in range(random_below(rng, count)):
        other = random_below(rng, count)
        if layout.load[other] < layout.load[centre]:
            centre = other
    width = min(count, int(3 * math.pow(min(count + 1, _WIDEST) / 2.5, random_unit(rng))))
    first = min(max(centre - random_below(rng, width), 0), count - width)
    return first, first + width


@inline
def _open_window(net: Network, layout: Layout, filler: Filler, rng: Array, tasks: Array, first: int, end: int) -> int:
    """Unassign the window's tasks, list them, and draw the taste by which loads will be chosen."""
    size, long_first, long_bonus = 0, random_unit(rng) ** 2 * LF, random_unit(rng) ** 3 * LB
    for station in range(first, end):
        task = layout.head[station]
        while task != END:
            share = net.time[task] / net.cycle
            filler.priority[task] = random_unit(rng) + long_first * share
            filler.value[task] = share * (1 + long_bonus * share) + 1e-12
            tasks[size], layout.station[task] = task, OPEN
            size += 1
            task = layout.follower[task]
    return size


@inline
def _restore(layout: Layout, first: int, end: int) -> None:
    for station in range(first, end):
        task = layout.head[station]
        while task != END:
            layout.station[task] = station
            task = layout.follower[task]


@kernel
def refill(
    net: Network, back: Network, layout: Layout, filler: Filler, tasks: Array, rng: Array, steps: int
) -> int:
    """Refill windows for about `steps` steps, keeping what is hardly worse. Returns the stations."""
    count, station, loads = rebuild(net, layout), layout.station, layout.spare
    while steps > 0:
        first, end = _choose_window(layout, rng, count)
        own = tasks[: _open_window(net, layout, filler, rng, tasks, first, end)]
        budget = 16 << random_below(rng, BUD)
        steps -= (end - first) * budget // 2 + 20 * len(own) + count
        front = fill_fullest(net, filler, own, station, first, random_below(rng, end - first + 1), budget)
        rear = fill_fullest(back, filler, own, station, first + front, end - first - front, budget)
        for number in range(first, end):
            loads[number] = 0
        squares, placed = 0.0, True
        for task in own:
            placed &= station[task] != OPEN
            if station[task] >= first + front:  # the rear was filled from the end
                station[task] = end - 1 - (station[task] - first - front)
            loads[max(first, station[task])] += net.time[task]
        for number in range(first, end):
            squares += (loads[number] / net.cycle) ** 2
        tolerance = -HEAT * math.log(random_unit(rng))
        if placed and (front + rear < end - first or squares >= _squares(net, layout, first, end) - tolerance):
            count = rebuild(net, layout)
            steps -= len(station)
        else:
            _restore(layout, first, end)
    return count
import os
P = lambda k, d: float(os.environ.get(k, d))
LF,LB,BUD,HEAT=P("LF",8),P("LB",.2),int(P("BUD",7)),P("HEAT",.002)
