"""A balance as the kernels change it: each station a linked list of tasks."""

from typing import NamedTuple

import numpy as np

from linebalance.data.jit import inline, kernel
from linebalance.data.network import Array, Network

END = -1


class Layout(NamedTuple):
    station: Array  # of each task
    follower: Array  # the next task in the same station, or END
    head: Array  # each station's first task, or END
    load: Array
    spare: Array  # room for renumbering


def make_layout(n_tasks: int) -> Layout:
    # A repair starts from at most a station a task, and opens at most two more for each.
    return Layout(*np.zeros((2, n_tasks), np.int64), *np.zeros((3, 3 * n_tasks + 3), np.int64))


@inline
def put(net: Network, layout: Layout, task: int, station: int) -> None:
    layout.station[task] = station
    layout.follower[task], layout.head[station] = layout.head[station], task
    layout.load[station] += net.time[task]


@inline
def take(net: Network, layout: Layout, task: int) -> None:
    station = layout.station[task]
    layout.load[station] -= net.time[task]
    member = layout.head[station]
    if member == task:
        layout.head[station] = layout.follower[task]
        return
    while layout.follower[member] != task:
        member = layout.follower[member]
    layout.follower[member] = layout.follower[task]


@inline
def welcomes(net: Network, layout: Layout, station: int, task: int, leaving: int) -> bool:
    """Whether the task's subset may share the station once `leaving` (or END) has gone."""
    subset = net.subset[task]
    member = layout.head[station] if subset else END
    while member != END:
        if member != leaving:
            if net.subset[member] == subset:
                return True
            if not net.share[subset, net.subset[member]]:
                return False
        member = layout.follower[member]
    return True


@inline
def clear(layout: Layout, n_stations: int) -> None:
    for station in range(n_stations):
        layout.head[station], layout.load[station] = END, 0


@kernel
def rebuild(net: Network, layout: Layout) -> int:
    """Make the lists from `layout.station`, and return the number of stations.

    A station that is empty, or holds only dummies, merges into the one before it.
    """
    number, last = layout.spare, 0
    for station in layout.station:
        last = max(last, station)
    for station in range(last + 1):
        number[station] = 0
    for task in range(len(net.time)):
        if net.time[task] or net.subset[task]:
            number[layout.station[task]] = 1
    count = 0
    for station in range(last + 1):
        count += number[station]
        number[station] = max(0, count - 1)
    count = max(1, count)
    clear(layout, count)
    for task in range(len(net.time)):
        put(net, layout, task, number[layout.station[task]])
    return count


@kernel
def slack(net: Network, layout: Layout, n_stations: int) -> float:
    """One minus the mean squared use of the stations.

    With the stations and the work fixed, it falls as idle time gathers in a few of them.
    """
    squares = 0.0
    for station in range(n_stations):
        squares += (layout.load[station] / net.cycle) ** 2
    return 1 - squares / n_stations
