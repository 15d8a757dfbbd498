import numpy as np
from ortools.sat.python import cp_model

from linebalance.data.network import is_dummy
from linebalance.exact.induced import induced
from linebalance.exact.slot_model import SlotModel, Slots
from support import brute_force, random_line


def test_the_model_alone_has_a_solution_exactly_from_the_optimum_on():
    """No heuristic and no splitting stands between the model and brute force here."""
    for line in map(random_line, range(300)):
        tasks = np.flatnonzero(~is_dummy(line.network))
        if not len(tasks):
            continue
        net, optimum = induced(line.network, tasks), brute_force(line)
        for most in (optimum - 1, optimum, optimum + 2):
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = 1
            status = solver.solve(SlotModel(net, Slots(net, most), 0, most, lambda: False).model)
            if most < optimum:
                assert status == cp_model.INFEASIBLE, line
            else:
                assert (status, solver.objective_value) == (cp_model.OPTIMAL, optimum), line
