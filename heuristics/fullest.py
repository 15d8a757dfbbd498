"""Hoffmann's idea: enumerate the loads that could open the line, keep the best, and go on."""

from typing import NamedTuple

import numpy as np

from linebalance.data.jit import inline, kernel
from linebalance.data.network import Array, Network
from linebalance.heuristics.greedy import may_join

OPEN = -1  # the station of a task that is still to be placed


class Filler(NamedTuple):
    """The rule by which loads are chosen, and room to enumerate them."""

    priority: Array  # the order in which tasks are tried
    value: Array  # the load of the highest total value wins
    waiting: Array
    ready: Array
    members: Array
    cursor: Array  # for each member, its place in `ready`
    best: Array
    spent: Array  # one counter: the steps taken so far


def make_filler(n_tasks: int) -> Filler:
    lists = (np.zeros(size, np.int64) for size in [n_tasks + 1] * 5 + [1])
    return Filler(np.zeros(n_tasks), np.zeros(n_tasks), *lists)


@inline
def _release(net: Network, filler: Filler, station: Array, task: int, start: int, n_ready: int) -> int:
    """Put the successors that waited for this task alone into `ready`, by priority, from `start` on."""
    ready = filler.ready
    for arc in range(net.succ_start[task], net.succ_start[task + 1]):
        other = net.succ[arc]
        filler.waiting[other] -= 1
        if filler.waiting[other] == 0 and station[other] == OPEN:
            place = n_ready
            while place > start and filler.priority[ready[place - 1]] < filler.priority[other]:
                ready[place] = ready[place - 1]
                place -= 1
            ready[place] = other
            n_ready += 1
    return n_ready


@inline
def _withdraw(net: Network, filler: Filler, task: int, start: int, n_ready: int) -> int:
    """Undo `_release`."""
    changed = False
    for arc in range(net.succ_start[task], net.succ_start[task + 1]):
        changed |= filler.waiting[net.succ[arc]] == 0
        filler.waiting[net.succ[arc]] += 1
    if not changed:
        return n_ready
    for other in filler.ready[start:n_ready]:
        filler.ready[start] = other
        start += filler.waiting[other] == 0
    return start


@inline
def _best_load(net: Network, filler: Filler, station: Array, n_ready: int, budget: int) -> int:
    """Leave the best load found in `filler.best`, and return its size."""
    ready, members, cursor = filler.ready, filler.members, filler.cursor
    depth, k, room, value = 0, 0, net.cycle, 0.0
    best_size, best_value = 0, -1.0
    rising, steps = True, 0
    while True:
        if k < n_ready and (rising or steps < budget):
            task = ready[k]
            steps += 1
            if net.time[task] <= room and may_join(net, task, members, depth):
                members[depth], cursor[depth] = task, k
                depth += 1
                room -= net.time[task]
                value += filler.value[task]
                n_ready = _release(net, filler, station, task, k + 1, n_ready)
                steps += 3 + net.succ_start[task + 1] - net.succ_start[task]
                rising = True
            k += 1
            continue
        if rising and value > best_value:
            best_size, best_value = depth, value
            for k in range(depth):
                filler.best[k] = members[k]
            if room == 0:  # only its mix of tasks could be bettered
                budget = min(budget, 5 * steps)
        if depth == 0:
            filler.spent[0] += steps
            return best_size
        rising = False
        depth -= 1
        task, k = members[depth], cursor[depth] + 1
        room += net.time[task]
        value -= filler.value[task]
        n_ready = _withdraw(net, filler, task, k, n_ready)


@inline
def _tidy(filler: Filler, station: Array, n_ready: int) -> int:
    """Drop the placed tasks from `ready`, and sort the rest, which is nearly sorted."""
    ready, kept = filler.ready, 0
    for k in range(n_ready):
        task = ready[k]
        if station[task] == OPEN:
            place = kept
            while place and filler.priority[ready[place - 1]] < filler.priority[task]:
                ready[place] = ready[place - 1]
                place -= 1
            ready[place] = task
            kept += 1
    return kept


@kernel
def fill_fullest(
    net: Network, filler: Filler, tasks: Array, station: Array, first: int, limit: int, budget: int
) -> int:
    """Place the open ones of `tasks` in at most `limit` stations from `first` on; return how many.

    Tasks that are not open hold nothing back. Each station looks at about `budget` tasks.
    """
    n_ready = 0
    for task in tasks:
        if station[task] == OPEN:
            count = 0
            for arc in range(net.pred_start[task], net.pred_start[task + 1]):
                count += station[net.pred[arc]] == OPEN
            filler.waiting[task] = count
            if count == 0:
                filler.ready[n_ready] = task
                n_ready += 1
    for used in range(limit):
        n_ready = _tidy(filler, station, n_ready)
        if n_ready == 0:
            return used
        size = _best_load(net, filler, station, n_ready, budget)
        for k in range(size):
            station[filler.best[k]] = first + used
            n_ready = _release(net, filler, station, filler.best[k], n_ready, n_ready)
    return limit
