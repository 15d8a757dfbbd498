"""Shares time between activities that each work in short slices."""

import time
from collections.abc import Iterator

from linebalance.data.tracker import Tracker

# An activity does a slice of its work, and yields the share of time that it deserves now.
Activity = Iterator[float]


def take_turns(activities: list[Activity], tracker: Tracker) -> Iterator[None]:
    """Run one slice at each step, until all end or the tracker is done. The list may grow meanwhile."""
    due: dict[Activity, float] = {}
    now = 0.0
    while activities and not tracker.done:
        activity = min(activities, key=lambda one: due.setdefault(one, now))
        now, began = due[activity], time.perf_counter()
        if (share := next(activity, None)) is None:
            activities.remove(activity)
        else:
            due[activity] += (time.perf_counter() - began) / share
        yield


def with_share(steps: Iterator[object], share: float) -> Activity:
    return (share for _ in steps)


def finish(steps: Iterator[object]) -> None:
    for _ in steps:
        pass
