"""The fugacity of a gas that an assemblage fixes, such as that of oxygen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.calculations import sensitivity
from lithotherm.core.chemistry import composition_matrix
from lithotherm.core.constants import P_REF, Array, BoolArray, R
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.phases import Phase
from lithotherm.solver import minimise
from lithotherm.solver.response import response

_SOLUTION_SHARE = 0.05  # so little of a solution leaves the pure phases in excess
_SAME_GIBBS = 1e-2  # J


@dataclass(frozen=True)
class Buffer:
    """log10 of the fugacity in bar, and its error; NaN where the phases cannot coexist."""

    log_fugacity: Array
    error: Array
    stable: BoolArray  # no other assemblage of the dataset has a lower G


def buffer(
    dataset: Dataset,
    names: Sequence[str],
    gas: str,
    P: ArrayLike,
    T: ArrayLike,
    without: Sequence[str] = (),
) -> Buffer:
    """Return the fugacity of `gas` over these phases, at P (Pa) and T (K), which are flattened.

    A name means a solution if there is one, and then it takes its equilibrium composition.
    The phases `without` do not count as more stable.
    """
    phases, uncertainty = dataset.phase_set, dataset.uncertainty
    standard = phases[gas]
    if not isinstance(standard, Phase):
        raise InputError(f'"{gas}" is a solution. Name one of its end-members.')
    bulk: dict[str, float] = {}
    for phase in map(phases.solution_first, names):
        text = phase.ends[0].formula
        bulk[text] = bulk.get(text, 0) + (1 if isinstance(phase, Phase) else _SOLUTION_SHARE)
    states = minimise(phases, bulk, P, T, only=names, extrapolate=True)
    counts = composition_matrix([standard.elements] * len(states.P), states.elements)
    used, _ = response(states, counts)
    rebuilt = states.atoms(used).sum(axis=1)
    coexist = states.converged & ((states.moles > 0).sum(axis=1) == len(names))
    fixed = (np.abs(rebuilt - counts).max(axis=1) < 1e-6) & (counts.sum(axis=1) == standard.atoms)
    if (coexist & ~fixed).any():
        raise InputError(f"{' + '.join(names)} does not fix the fugacity of {gas}.")

    decade = np.where(coexist, R * states.T * np.log(10), np.nan)
    potential = (counts * states.potentials).sum(axis=1) - standard.evaluate(
        "gibbs", P_REF, states.T
    )
    error = uncertainty.error(
        sensitivity.gibbs_gradient(states, used, uncertainty),
        uncertainty.gradient({standard: -1.0}, "gibbs", P_REF, states.T),
    )
    lowest = minimise(dataset.determined_phases(), bulk, P, T, without=without).total("gibbs")
    stable = coexist & (states.total("gibbs") < lowest + _SAME_GIBBS)
    return Buffer(potential / decade, error / decade, stable)
