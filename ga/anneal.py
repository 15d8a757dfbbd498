"""Annealing on the sum of squared loads, which gathers idle time until a station empties."""

import math
from typing import NamedTuple

import numpy as np

from linebalance.data.jit import inline, kernel, random_below, random_bits
from linebalance.data.network import Array, Network
from linebalance.ga.layout import END, Layout, put, rebuild, take, welcomes

_MOVES_A_STAGE, _STATION_SWAPS = 512, 64


class Windows(NamedTuple):
    """The stations between which each task can move while the others stay."""

    first: Array
    last: Array
    losses: Array  # what a move may lose and still be made, drawn from an exponential distribution
    sign: float  # 1 gathers the idle time; -1 spreads it


def make_windows(n_tasks: int, gather: bool = True) -> Windows:
    losses = -np.log((np.arange(1024) + 0.5) / 1024)
    return Windows(np.zeros(n_tasks, np.int64), np.zeros(n_tasks, np.int64), losses, 1.0 if gather else -1.0)


@inline
def _first_station(net: Network, station: Array, task: int) -> int:
    first = 0
    for arc in range(net.pred_start[task], net.pred_start[task + 1]):
        first = max(first, station[net.pred[arc]])
    return first


@inline
def _last_station(net: Network, station: Array, task: int, n_stations: int) -> int:
    last = n_stations - 1
    for arc in range(net.succ_start[task], net.succ_start[task + 1]):
        last = min(last, station[net.succ[arc]])
    return last


@inline
def _measure_all(net: Network, station: Array, windows: Windows, n_stations: int) -> None:
    for task in range(len(station)):
        windows.first[task] = _first_station(net, station, task)
        windows.last[task] = _last_station(net, station, task, n_stations)


@inline
def _tell_neighbours(net: Network, station: Array, windows: Windows, task: int, was: int, count: int) -> None:
    now = station[task]
    for arc in range(net.succ_start[task], net.succ_start[task + 1]):
        other = net.succ[arc]
        if now >= windows.first[other]:
            windows.first[other] = now
        elif windows.first[other] == was:
            windows.first[other] = _first_station(net, station, other)
    for arc in range(net.pred_start[task], net.pred_start[task + 1]):
        other = net.pred[arc]
        if now <= windows.last[other]:
            windows.last[other] = now
        elif windows.last[other] == was:
            windows.last[other] = _last_station(net, station, other, count)


@inline
def _linked(net: Network, one: int, other: int) -> bool:
    before, after, found = min(one, other), max(one, other), False
    for arc in range(net.succ_start[before], net.succ_start[before + 1]):
        found |= net.succ[arc] == after
    return found


@inline
def _move_task(
    net: Network, layout: Layout, windows: Windows, task: int, target: int, loss: float, count: int
) -> None:
    """Shift the task to the target station, or else swap it with a task there."""
    source, time = layout.station[task], net.time[task]
    here, there = layout.load[source], layout.load[target]
    other = END
    # Moving `amount` of work adds 2 × amount × (there - here + amount) to the squared loads.
    if not (
        there + time <= net.cycle
        and windows.sign * time * (there - here + time) >= -loss
        and welcomes(net, layout, target, task, END)
    ):
        other, least, span = layout.head[target], here - net.cycle, 2 * net.cycle - here - there
        while other != END:
            amount = time - net.time[other]
            if (
                (np.uint64(amount - least) <= np.uint64(span))
                & (windows.first[other] <= source)
                & (source <= windows.last[other])
                & (windows.sign * amount * (there - here + amount) >= -loss)
                and welcomes(net, layout, target, task, other)
                and welcomes(net, layout, source, other, task)
                and not _linked(net, task, other)
            ):
                break
            other = layout.follower[other]
        if other == END:
            return
        take(net, layout, other)
        put(net, layout, other, source)
        _tell_neighbours(net, layout.station, windows, other, target, count)
    take(net, layout, task)
    put(net, layout, task, target)
    _tell_neighbours(net, layout.station, windows, task, source, count)


@inline
def _swap_stations(net: Network, layout: Layout, windows: Windows, left: int, count: int) -> None:
    """Swap two neighbouring stations if no arc joins them. No load changes, but windows do."""
    task = layout.head[left]
    while task != END:
        if windows.last[task] <= left + 1:
            for arc in range(net.succ_start[task], net.succ_start[task + 1]):
                if layout.station[net.succ[arc]] == left + 1:
                    return
        task = layout.follower[task]
    layout.head[left], layout.head[left + 1] = layout.head[left + 1], layout.head[left]
    layout.load[left], layout.load[left + 1] = layout.load[left + 1], layout.load[left]
    for side in range(2):
        task = layout.head[left + side]
        while task != END:
            layout.station[task] = left + side
            _tell_neighbours(net, layout.station, windows, task, left + 1 - side, count)
            task = layout.follower[task]


@kernel
def anneal(
    net: Network, layout: Layout, windows: Windows, rng: Array, moves: int, hot: float, cold: float
) -> int:
    """Try `moves` moves while cooling from `hot` to `cold`, in squared cycles. Returns the stations."""
    n, count = len(net.time), rebuild(net, layout)
    _measure_all(net, layout.station, windows, count)
    stages, task = 1 + moves // _MOVES_A_STAGE, random_bits(rng) % n
    for stage in range(stages):
        heat = 0.5 * float(net.cycle) ** 2 * hot * math.pow(cold / hot, stage / stages)
        for _ in range(_MOVES_A_STAGE):
            task = task + 1 if task + 1 < n else 0
            source, first = layout.station[task], windows.first[task]
            if first == windows.last[task]:
                continue
            bits = random_bits(rng)
            target = first + ((bits >> 31) * (windows.last[task] - first) >> 31)
            target += target >= source
            _move_task(net, layout, windows, task, target, heat * windows.losses[bits & 1023], count)
            if layout.load[source] == 0 and (net.time[task] or net.subset[task]):
                count = rebuild(net, layout)
                _measure_all(net, layout.station, windows, count)
        for _ in range(_STATION_SWAPS if count > 1 else 0):
            _swap_stations(net, layout, windows, random_below(rng, count - 1), count)
    return count
