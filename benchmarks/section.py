"""A P-T section of an Fo88 mantle, by minimising G at 100 by 100 points of the released dataset."""

from functools import partial

import numpy as np
from outcome import against_budget
from timing import best_time

import lithotherm
from lithotherm.core.constants import GPA

_BULK = {"MgO": 1.76, "FeO": 0.24, "SiO2": 1}
_BUDGET = 60  # s


def measure() -> tuple[str, bool]:
    """Return a line to print, and whether every point converged."""
    P, T = np.meshgrid(np.linspace(0, 26 * GPA, 100), np.linspace(1000, 2300, 100))
    seconds, results = best_time(partial(lithotherm.load().equilibria, _BULK, P, T))
    converged = sum(result.converged for result in results)
    line = f"P-T section of {P.size} points: {against_budget(seconds, _BUDGET)}"
    return f"{line}; {converged} converged.", converged == P.size
