"""Genetic algorithms on the paper's chromosome, a list of stations, as DEAP toolboxes."""

from linebalance.ga.methods import evolve
from linebalance.ga.toolbox import make_toolbox

__all__ = ["evolve", "make_toolbox"]
