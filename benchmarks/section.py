"""A P-T section of an Fo88 mantle, by minimising G at 100 by 100 points of the released dataset."""

from functools import partial

import numpy as np
from outcome import duration
from timing import best_time

import lithotherm
from lithotherm import solver
from lithotherm.core.constants import GPA

_BULK = {"MgO": 1.76, "FeO": 0.24, "SiO2": 1}
_BUDGET = 60  # s


def measure() -> tuple[str, bool]:
    """Return a line to print, and whether every point converged."""
    P, T = np.meshgrid(np.linspace(0, 26 * GPA, 100), np.linspace(1000, 2300, 100))
    phases = lithotherm.load().determined_phases()
    seconds, states = best_time(partial(solver.minimise, phases, _BULK, P, T))
    budget = f"budget {_BUDGET} s" + ", MISSED" * (seconds > _BUDGET)
    line = f"P-T section of {P.size} points: {duration(seconds)} ({budget})"
    return f"{line}; {states.converged.sum()} converged.", bool(states.converged.all())
