"""Carry the covariance of a dataset into the results of a minimisation.

At a minimum of G, amounts and compositions do not enter its first derivatives. So the derivative
of G by a parameter is a sum over the end-members present, and so is that of a reaction's G.
"""

from collections.abc import Callable

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.dataset.uncertainty import Gradient, Uncertainty
from lithotherm.phases import Phase
from lithotherm.solver import States


def gibbs_gradient(states: States, species: Array, uncertainty: Uncertainty) -> Gradient:
    """Return the derivatives of the sum of moles times chemical potential, at each point."""
    total: Gradient = {}
    for phase, at, slot, x in states.places():
        P, T, moles = states.P[at], states.T[at], species[at, slot, : x.shape[1]]
        if isinstance(phase, Phase):
            gradient = uncertainty.gradient({phase: moles[:, 0]}, "gibbs", P, T)
        else:
            gradient = uncertainty.solution_gradient(phase, moles, "gibbs", P, T, x)
        for position, slope in gradient.items():
            np.add.at(total.setdefault(position, np.zeros(len(states.P))), at, np.nan_to_num(slope))
    return total


def slope_gradients(
    shifted: Callable[[float], States], step: float, uncertainty: Uncertainty
) -> list[Gradient]:
    """Return terms that add up to the derivatives of dG/dP or dG/dT, reactions included.

    `shifted` minimises at the points moved by its argument along that variable.
    """
    sides = {side: shifted(side * step) for side in (-1, 1)}
    return [
        gibbs_gradient(states, side * states.species / (2 * step), uncertainty)
        for side, states in sides.items()
    ]
