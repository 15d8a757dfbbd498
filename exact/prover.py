"""Closes one part of a line: bounds from below, balances from above, and searches between them."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import count, islice

import numpy as np

from linebalance.data.network import Array
from linebalance.data.tracker import Tracker
from linebalance.exact.heads_tails import heads_and_tails
from linebalance.exact.knapsack import make_grid, raised_times
from linebalance.exact.packing import Packing
from linebalance.exact.proofs import search_proof, weights_proof
from linebalance.exact.rota import Activity, take_turns
from linebalance.exact.tree import table
from linebalance.exact.tree.course import Course, make_course
from linebalance.exact.tree.search import Memory, Outcome, Search
from linebalance.exact.weights import Weights, best_dual_feasible, need
from linebalance.heuristics.hoffmann import passes

_FIRST_SLICE, _LONGEST_SLICE = 20_000, 400_000  # steps; a slice then takes a few milliseconds
_MOST_LEARNT = 60
_STEPS_BEFORE_LEARNING = 2_000_000
_STEPS_BEFORE_PROVING = 4_000_000
_STATES_COPIED_A_SECOND = 4e6
_PAIRS_A_SECOND = 1e8


class Prover:
    """Works on a line without dummies, in slices, and hands all that it finds to the tracker."""

    def __init__(self, tracker: Tracker, memory: Memory) -> None:
        self.tracker, self.net, self.memory = tracker, tracker.net, memory
        self._pool: list[Weights] = []
        self._guide: Weights | None = None  # the root relaxation's weights
        self._learnt: dict[bool, list[Weights]] = {False: [], True: []}  # by direction
        self._courses: dict[bool, Course] = {}
        self._searches: dict[tuple[bool, bool], Search] = {}
        self._steps = 0

    def work(self) -> Generator[None, None, None]:
        tracker, balances = self.tracker, passes(self.net)
        for assignment in islice(balances, 2):
            tracker.offer(assignment)
            yield
        if not tracker.done:
            self._add_weights(*best_dual_feasible(self.net))
        if len(self.net.time) ** 2 > _PAIRS_A_SECOND * tracker.remaining:
            return
        hunts = [self._hunt(reverse, rising) for rising in (True, False) for reverse in (False, True)]
        yield from take_turns([*hunts, self._construct(balances), self._bound(), self._scout()], tracker)

    def _construct(self, balances: Iterator[Array]) -> Activity:
        for assignment in balances:
            self.tracker.offer(assignment)
            yield 1.0

    def _add_weights(self, *weights: Weights) -> None:
        self._pool += weights
        if (bound := need(self.net, self._pool)) > self.tracker.checked:
            enough = next(([one] for one in self._pool if need(self.net, [one]) == bound), self._pool)
            self.tracker.raise_bound(bound, weights_proof(bound, enough))

    def _bound(self) -> Activity:
        """Work out ever dearer bounds, for as long as the searches leave the part open."""
        net, grid = self.net, make_grid(self.net)
        yield 0.1
        raised = raised_times(grid)
        if raised.values.sum() / raised.capacity > net.time.sum() / net.cycle + 0.01:
            self._add_weights(raised)
        yield 0.5
        # Stations of many short tasks pack almost perfectly, and their relaxation is slow to say so.
        packing = Packing(grid) if len(net.time) <= 6 * self.tracker.n_stations else None
        if packing:
            guide = yield from self._relax(packing, np.ones(len(net.time), np.bool_), 1.0)
            self._add_weights(guide)
            if guide.values.sum() / guide.capacity > net.time.sum() / net.cycle + 0.05:
                self._guide = guide
        while self._steps < _STEPS_BEFORE_LEARNING and self._searches:
            yield 0.01
        if packing:
            yield from self._learn(packing)
        self.tracker.raise_bound(heads_and_tails(net, self._guide or self._pool[0]))

    def _relax(self, packing: Packing, present: Array, share: float) -> Generator[float, None, Weights]:
        rounds = packing.weights(present, self.tracker.remaining / 20)
        while True:
            try:
                next(rounds)
            except StopIteration as end:
                return end.value
            yield share

    def _learn(self, packing: Packing) -> Activity:
        """Relax states that the searches expand. Weights that would have cut one cut its like too."""
        success = 0.5
        while searches := [
            (reverse, search)
            for (reverse, _), search in self._searches.items()
            if len(self._learnt[reverse]) < _MOST_LEARNT
        ]:
            reverse, search = min(
                searches, key=lambda one: (-one[1].target, one[1].n_waiting / (1 + one[1].steps))
            )
            state = search.table.counts[table.LATEST]
            spare = search.target - search.table.info[state, table.LEVEL]
            present = np.zeros(len(self.net.time), np.bool_)
            present[search.tasks_left(state)] = True
            del search, searches
            weights = yield from self._relax(packing, present, 2 * success + 0.03)
            cuts = need(self.net, [weights._replace(values=weights.values * present)]) > spare
            success = 0.85 * success + 0.15 * cuts
            if cuts:
                self._learnt[reverse].append(weights)

    def _burden(self, long: float = 0.1, each: float = 0.01) -> Array:
        """States go first that leave little work, little of it in `long` tasks, and many short ones."""
        share = self.net.time / self.net.cycle
        burden = (share + self._guide.values / self._guide.capacity) / 2 if self._guide else share
        return burden + long * share**2 - each

    def _course(self, reverse: bool) -> Course:
        if reverse not in self._courses:
            self._courses[reverse] = make_course(self.net, reverse)
        return self._courses[reverse]

    def _scout(self) -> Activity:
        """Short searches with ever other tastes. The time to find a tight balance is heavy-tailed."""
        tracker, random = self.tracker, np.random.default_rng(self.tracker.settings.seed % 2**63)
        yield 0.1
        for attempt in count():
            reverse, scale = bool(attempt % 2), 10 ** random.uniform(-2, 0)
            burden = self._burden(scale * 0.4 * random.random(), scale * 0.04 * random.random())
            pool = self._pool + self._learnt[reverse]
            search = Search(self._course(reverse), pool, burden, tracker.n_stations - 1, self.memory)
            search.effort = int(random.choice([250, 500, 1000]))
            budget = 15_000 * tracker.n_stations * (1 + attempt / 10)
            with closing(search):
                while search.steps < budget and self._advance(search, reverse):
                    yield max(0.3, 3 / (1 + self._steps / 1e8))
            yield 1.0

    def _advance(self, search: Search, reverse: bool) -> bool:
        """Run one slice, and say whether the search can go on."""
        tracker = self.tracker
        search.lower_target(tracker.n_stations - 1)
        steps = min(_LONGEST_SLICE, _FIRST_SLICE + search.steps // 2)
        self._steps += steps
        outcome = search.advance(steps)
        if outcome == Outcome.FOUND:
            station = search.balance()
            tracker.offer(station.max() - station if reverse else station)
        elif outcome == Outcome.REFUTED:
            tracker.raise_bound(search.target + 1, search_proof(search, reverse, tracker.remaining))
        elif outcome == Outcome.FULL:
            return search.n_states < _STATES_COPIED_A_SECOND * tracker.remaining and search.enlarge()
        return search.target >= tracker.bound

    def _hunt(self, reverse: bool, rising: bool) -> Activity:
        """Search from one end: for a balance at the bound if `rising`, else for any better one."""
        tracker = self.tracker
        while rising or tracker.n_stations - 1 > tracker.aim:
            target = tracker.aim if rising else tracker.n_stations - 1
            search = Search(self._course(reverse), self._pool, self._burden(), target, self.memory)
            self._searches[reverse, rising] = search
            with closing(search):
                yield from self._drive(search, reverse, rising)
            del self._searches[reverse, rising], search
            yield 1.0

    def _drive(self, search: Search, reverse: bool, rising: bool) -> Activity:
        tracker, guide = self.tracker, self._guide
        while guide is self._guide:
            search.lower_target(tracker.n_stations - 1)
            if search.target < tracker.aim + (not rising):
                return
            if len(search.pool) < len(pool := self._pool + self._learnt[reverse]):
                search.use(pool)
            search.breadth = 1 if search.steps > _STEPS_BEFORE_PROVING else 0
            if not self._advance(search, reverse):
                return
            yield self._share(search, self._searches.get((not reverse, rising)))

    @staticmethod
    def _share(search: Search, mirror: Search | None) -> float:
        """The end of the line that branches less leaves fewer states waiting for its steps."""
        if not mirror or min(search.steps, mirror.steps) < 100_000:
            return 1.0
        ahead = search.n_waiting * mirror.steps <= mirror.n_waiting * search.steps
        return 1.5 if ahead else 0.5
