"""Lists the loads that can fill a state's next station, and remembers the states that they lead to.

Tasks are taken in ascending order. Every rule turns into a cap on the idle time that the load may
end with, so a partial load is dropped as soon as the tasks within reach cannot meet the cap.
"""

from typing import NamedTuple

from linebalance.data.jit import flip, inline, next_common, next_member
from linebalance.exact.tree.course import DEAD_END, JACKSON, MAXIMAL, WEIGHTS, Course, Scales
from linebalance.exact.tree.node import Node
from linebalance.exact.tree.table import FOUND, SIZE, STEPS, Table, remember
from linebalance.heuristics.greedy import may_join

KEY_UNIT = 2**14  # a key counts stations in this many steps
_NEED_IN_KEY = 0.3


class Parent(NamedTuple):
    state: int
    level: int
    spare: int  # the stations that may follow the next one
    apart: int  # the families' needs, added up
    code: int
    burden: float
    leading: int  # tasks left that have successors


@inline
def _holds_subset(course: Course, node: Node, depth: int, subset: int) -> bool:
    """Whether a task of this subset will be welcome whatever else joins the load."""
    held = subset == 0
    for k in range(0 if held else depth):
        held |= course.net.subset[node.members[k]] == subset
    return held


@inline
def _idle_after_taking(course: Course, node: Node, parent: Parent, depth: int, task: int) -> int:
    net, idle, subset = course.net, node.idle[depth], course.net.subset[task]
    if course.rules & JACKSON:
        # A stronger task that was passed over must not fit in this one's place.
        other = next_common(node.ready, course.stronger[task], 0)
        while other >= 0:
            idle = min(idle, net.time[other] - net.time[task] - 1)
            other = next_common(node.ready, course.stronger[task], other + 1)
    if _holds_subset(course, node, depth, subset):
        return idle
    if course.rules & WEIGHTS:
        family = net.family[subset]
        stations = parent.spare - parent.apart + node.need[family]
        idle = min(idle, (stations + 1) * net.cycle - node.weight[family, 0])
    other = next_member(node.ready, 0) if course.rules & MAXIMAL else task
    while other < task:
        if net.subset[other] == subset:
            idle = min(idle, net.time[other] - 1)
        other = next_member(node.ready, other + 1)
    return idle


@inline
def _pass_over(course: Course, node: Node, depth: int, task: int) -> None:
    """A load is maximal only if it leaves no room for a task that it passed over."""
    if course.rules & MAXIMAL and _holds_subset(course, node, depth, course.net.subset[task]):
        node.idle[depth] = min(node.idle[depth], course.net.time[task] - 1)


@inline
def _move(course: Course, node: Node, task: int, change: int) -> None:
    """Take a task into the load (`change` is -1), or put it back (1)."""
    net = course.net
    flip(node.ready, task)
    flip(node.left, task)
    for arc in range(net.succ_start[task], net.succ_start[task + 1]):
        other = net.succ[arc]
        before = node.waiting[other]
        node.waiting[other] = before + change
        node.ready[other >> 6] ^= (before == 0 or before + change == 0) << (other & 63)


@inline
def _falls(scales: Scales, node: Node, family: int) -> int:
    """Return 1 if the load lowers a family's need, else 0. It cannot lower it by more."""
    weight, stations, over = node.weight[family], node.need[family] - 1, False
    for k in range(len(weight)):
        over |= weight[k] - node.load[k] > stations * scales.capacity[k]
    return 0 if over else 1


@inline
def _offer(course: Course, scales: Scales, table: Table, node: Node, parent: Parent, depth: int) -> int:
    """Remember the state after a finished load, unless a rule drops it. Returns the steps spent."""
    net, load = course.net, node.load
    if next_member(node.left, 0) < 0:
        table.counts[FOUND] = parent.state
        return 0
    code, burden, family, leads = parent.code, parent.burden, 0, False
    for k in range(len(load)):
        load[k] = 0
    for task in node.members[:depth]:
        own = scales.weight[task]
        for k in range(len(load)):
            load[k] += own[k]
        code ^= course.code[task]
        burden -= scales.burden[task]
        family = max(family, net.family[net.subset[task]])
        leads |= net.succ_start[task + 1] > net.succ_start[task]
    # A station that nothing waits for may as well stand behind one that something does wait for.
    if course.rules & DEAD_END and parent.leading and not leads:
        return 1
    apart = parent.apart - (_falls(scales, node, family) if family else 0)
    need = max(1, apart, node.need[0] - _falls(scales, node, 0))
    if (need if course.rules & WEIGHTS else 1) > parent.spare:
        return 2
    key = int(KEY_UNIT * (burden + _NEED_IN_KEY * apart))
    return 20 if remember(table, code, node.left, parent.state, parent.level + 1, key) else 4


@inline
def list_loads(
    course: Course, scales: Scales, table: Table, node: Node, parent: Parent, effort: int
) -> tuple[bool, int]:
    """List loads from the one in `node.bits` on. Returns whether it paused, and the tasks it took.

    It pauses after `effort` steps, or when the table is full, with the load to go on from in `node.bits`.
    """
    net, idle, members = course.net, node.idle, node.members
    idle[0] = (parent.spare + 1) * net.cycle - node.weight[0, 0] if course.rules & WEIGHTS else net.cycle
    depth, room, task, steps, taken, maximal = 0, net.cycle, -1, 0, 0, False
    goal = next_member(node.bits, 0)  # while it is 0 or more, the way to the bookmark is being retraced
    while True:
        task = (
            next_common(node.ready, course.fits[room >> course.shift], task + 1) if idle[depth] >= 0 else -1
        )
        if task >= 0:
            steps += 1
            if net.time[task] > room or not may_join(net, task, members, depth):
                continue
            maximal = False
            if node.reach[task] < room - idle[depth] and course.rules & WEIGHTS:
                idle[depth] = -1 if depth else idle[0]
                continue
            cap = _idle_after_taking(course, node, parent, depth, task) if task >= goal else -1
            if cap < 0:
                _pass_over(course, node, depth, task)
                continue
            retracing, goal = task == goal, next_member(node.bits, task + 1) if task == goal else -1
            members[depth] = task
            depth += 1
            idle[depth], room, maximal = cap, room - net.time[task], True
            _move(course, node, task, -1)
            taken += not retracing
            steps = 0 if retracing else steps + 2
            if not retracing and (steps > effort or table.counts[SIZE] + 2 >= len(table.info)):
                break
            continue
        if depth and room <= idle[depth] and (maximal or not course.rules & MAXIMAL):
            steps += _offer(course, scales, table, node, parent, depth)
        if depth == 0 or table.counts[FOUND] >= 0:
            break
        depth -= 1
        task, maximal, goal = members[depth], False, -1
        room += net.time[task]
        _move(course, node, task, 1)
        _pass_over(course, node, depth, task)
    table.counts[STEPS] += steps
    for w in range(len(node.bits)):
        node.bits[w] = 0
    for task in members[:depth]:
        flip(node.bits, task)
    return depth > 0 and table.counts[FOUND] < 0, taken
