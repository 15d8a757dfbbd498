"""Orders and loops of a precedence graph, given as each task's list of predecessors."""

import heapq
from collections.abc import Sequence

Graph = Sequence[Sequence[int]]


def topological_order(predecessors: Graph) -> list[int]:
    """Return the tasks, predecessors first and otherwise as given. Those behind a loop are left out."""
    successors: list[list[int]] = [[] for _ in predecessors]
    for task, before in enumerate(predecessors):
        for other in before:
            successors[other].append(task)
    waiting = [len(before) for before in predecessors]
    ready = [task for task, count in enumerate(waiting) if not count]
    order = []
    while ready:
        task = heapq.heappop(ready)
        order.append(task)
        for other in successors[task]:
            waiting[other] -= 1
            if not waiting[other]:
                heapq.heappush(ready, other)
    return order


def find_loops(predecessors: Graph, ordered: Sequence[int]) -> list[list[int]]:
    """Return disjoint loops, each in precedence order, among the tasks that are not `ordered`."""
    stuck = set(range(len(predecessors))).difference(ordered)
    seen: set[int] = set()
    loops = []
    for task in sorted(stuck):
        path = []
        while task not in seen:
            seen.add(task)
            path.append(task)
            task = next(other for other in predecessors[task] if other in stuck)
        if task in path:
            loops.append([task, *reversed(path[path.index(task) + 1 :])])
    return loops
