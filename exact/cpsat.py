"""Runs CP-SAT on the slot model, within a time limit."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from linebalance.data.tracker import Tracker
from linebalance.exact.induced import TooLarge
from linebalance.exact.parts import Parts
from linebalance.exact.slot_model import SlotModel, Slots
from linebalance.heuristics.hoffmann import offer_passes

# CP-SAT cannot be stopped while it loads a model, so a model must be small for its time.
_CHOICES_A_SECOND = 10_000
_MOST_CHOICES = 400_000


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: SlotModel, tracker: Tracker) -> None:
        super().__init__()
        self._slot_model, self._tracker = model, tracker

    def on_solution_callback(self) -> None:
        if self.objective_value < self._tracker.n_stations:
            self._tracker.offer(self._slot_model.assignment(self.value))


def solve_parts(parts: Parts, workers: int) -> None:
    """Give each open part its share of the time, and what is left to those that stay open."""
    for part in parts.open:
        offer_passes(part, 0.1)
    hopeless: list[Tracker] = []
    for _ in range(3):
        waiting = [part for part in parts.open if part not in hopeless]
        for k, part in enumerate(waiting):
            if not part.done and not improve(part, part.remaining / (len(waiting) - k), workers):
                hopeless.append(part)


def improve(tracker: Tracker, seconds: float, workers: int) -> bool:
    """Hand the tracker what CP-SAT finds. Returns False if the model is too large for the time."""
    end = time.perf_counter() + seconds
    known, most = tracker.assignment, tracker.n_stations
    slots = Slots(tracker.net, most)
    if slots.n_choices > min(_MOST_CHOICES, 2000 + _CHOICES_A_SECOND * seconds):
        return False
    try:
        model = SlotModel(
            tracker.net, slots, tracker.bound, most, lambda: tracker.done or time.perf_counter() > end
        )
        model.hint(known)
    except TooLarge:
        return False
    solver = _make_solver(end - time.perf_counter(), workers, tracker.settings.seed)
    solver.best_bound_callback = lambda bound: tracker.raise_bound(math.ceil(bound - 1e-6))
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.solve, model.model, _Listener(model, tracker))
        try:
            while not wait([running], 0.02).done and not tracker.done:
                pass
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.01)
    if running.result() == cp_model.OPTIMAL:
        tracker.raise_bound(round(solver.objective_value))
    return True


def _make_solver(seconds: float, workers: int, seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = min(max(seconds, 0.001), 1e9)
    parameters.num_workers = workers
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    return solver
