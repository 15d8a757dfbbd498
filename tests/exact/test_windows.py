import numpy as np

from linebalance import Line, Task
from linebalance.data.settings import Settings
from linebalance.data.tracker import Tracker
from linebalance.exact.tree.search import Memory
from linebalance.exact.windows import improve_windows


def test_windows_shorten_a_long_balance_and_leave_its_bound_alone():
    line = Line([Task(k, 4 + k % 3, [k - 3] if k > 2 else []) for k in range(200)], 11)
    tracker, memory = Tracker(line.network, Settings(60)), Memory(1e8)
    tracker.offer(np.arange(200))
    for _ in improve_windows(tracker, memory):
        if tracker.n_stations < 170:
            break
    result = tracker.result(line, "test")
    assert (result.n_stations < 170, result.lower_bound, memory.free) == (True, line.lower_bound, 1e8)
