"""Carry the covariance of a dataset into the results of a minimisation.

At a minimum of G, amounts and compositions do not enter its first derivatives. So the derivative
of G by a parameter is a sum over the end-members present, and so is that of a reaction's G.
"""

from collections.abc import Callable

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.dataset.uncertainty import Gradient, Uncertainty
from lithotherm.phases import Phase, Solution
from lithotherm.solver import States, selection
from lithotherm.solver.system import Candidate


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


def makeup(states: States) -> Array:
    """Return the elements of each end-member present: (points, slots, end-members, elements)."""
    counts = np.zeros((*states.x.shape, len(states.elements)))
    for phase, at, slot, x in states.places():
        own = selection.makeup_of((e.elements for e in selection.ends_of(phase)), states.elements)
        counts[at, slot, : len(own)] = own * (x > 0)[..., None]
    return counts


def response(states: States, added: Array) -> tuple[Array, Array]:
    """Return how each assemblage takes up a little of some elements and stays in equilibrium.

    The results are the changes in `species`, and in the potentials of the elements (J/mol), for
    each unit of `added`, which is (points, elements).
    """
    points, slots, width = states.x.shape
    size = slots * width
    stiffness = np.zeros((points, slots, width, slots, width))
    for phase, at, slot, x in states.places():
        if isinstance(phase, Solution):
            count = x.shape[1]
            mixing = Candidate(x[:0], 0 * x, states.P[at], states.T[at], phase, range(count))
            slopes = mixing.potentials(np.arange(len(at)), x)[1] * (x > 0)[..., None]
            # Taking out the noise along the total keeps a phase's amount free of any cost.
            slopes -= slopes.sum(axis=-1, keepdims=True) * x[:, None]
            stiffness[at, slot, :count, slot, :count] = slopes
    # The unknowns are dn/x of each end-member and d(mu/RT) of each element.
    counts, x = makeup(states).reshape(points, size, -1), states.x.reshape(points, size)
    moles = np.repeat(states.moles, width, axis=1)[..., None]
    relative = moles / np.maximum(moles, 1e-6 * moles.max(axis=1, keepdims=True))
    scale = np.where(moles > 0, relative / np.maximum(moles, 1e-300), 0)
    elements = counts.shape[-1]
    matrix = np.block(
        [
            [stiffness.reshape(points, size, size) * scale, -relative * counts],
            [(counts * x[..., None]).swapaxes(1, 2), np.zeros((points, elements, elements))],
        ]
    )
    answer = (np.linalg.pinv(matrix, rcond=1e-13)[..., size:] @ added[..., None])[..., 0]
    return (answer[:, :size] * x).reshape(states.x.shape), answer[:, size:] * R * states.T[:, None]
