"""The two-phase loop between two binary solutions of the same formulas, stable or not."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core.constants import GPA, Array, R
from lithotherm.core.errors import InputError
from lithotherm.dataset.uncertainty import Uncertainty
from lithotherm.phases import Solution

_MOST_STEPS = 40
_TOLERANCE = 1e-4  # of the last step, in GPa and in ln(x/(1-x)); the error is about its square
_PRESSURE_STEP, _RATIO_STEP = 1e4, 1e-6
_LONGEST_STEP = 5 * GPA


@dataclass(frozen=True)
class Loop:
    """Coexisting compositions, as fractions of the second end-member; NaN where there are none."""

    first: Solution
    second: Solution
    P: Array
    T: Array
    x_first: Array
    x_second: Array

    def pressure_error(self, uncertainty: Uncertainty) -> Array:
        """Return one standard deviation of P at fixed `x_first`, in Pa."""
        made = _fractions(self.x_second)
        sides = [(self.first, -made, _fractions(self.x_first)), (self.second, made, made)]
        gradients = [
            uncertainty.solution_gradient(phase, moles, "gibbs", self.P, self.T, x)
            for phase, moles, x in sides
        ]
        volume = sum(n * phase.partial("volume", self.P, self.T, x) for phase, n, x in sides)
        return uncertainty.error(*gradients) / np.abs(np.sum(volume, axis=-1))


def binary_loop(first: Solution, second: Solution, T: ArrayLike, x_first: ArrayLike) -> Loop:
    """Return the pressure (Pa) at which `second` coexists with `first`, and its composition.

    Newton's method makes both chemical potentials equal, at all points at once.
    """
    formulas = [[end.elements for end in phase.ends] for phase in (first, second)]
    if len(first.ends) != 2 or formulas[0] != formulas[1]:
        names = f"{first.name} and {second.name}"
        raise InputError(f"{names} must each mix the same two formulas, in the same order.")
    T, x = np.broadcast_arrays(np.asarray(T, float), np.asarray(x_first, float))
    given = _fractions(np.clip(x, 1e-12, 1 - 1e-12))
    ratio = np.log(given[..., 1] / given[..., 0])
    P = np.full(x.shape, min(first.limits.P_max, second.limits.P_max, 30 * GPA) / 2)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            # The leading axis holds the point itself, and a step in P or in composition.
            pressures = np.stack([P, P + _PRESSURE_STEP])
            sought = _fractions(1 / (1 + np.exp(-np.stack([ratio, ratio + _RATIO_STEP]))))
            gap = second.partial("gibbs", pressures, T, sought[0])
            gap = (gap - first.partial("gibbs", pressures, T, given)) / (R * T[..., None])
            mixing = second.mixing("gibbs", P, T, sought) / (R * T[..., None])
            a, c = np.moveaxis(gap[1] - gap[0], -1, 0) / _PRESSURE_STEP
            b, d = np.moveaxis(mixing[1] - mixing[0], -1, 0) / _RATIO_STEP
            one, other = np.moveaxis(gap[0], -1, 0) / (a * d - b * c)
            rise, turn = b * other - d * one, c * one - a * other
            P = P + np.clip(rise, -_LONGEST_STEP, _LONGEST_STEP)
            ratio = ratio + np.clip(turn, -1, 1)
            unsettled = np.maximum(np.abs(rise) / GPA, np.abs(turn)) > _TOLERANCE
            if not unsettled.any():
                break
    P = np.where(unsettled | (P < 0), np.nan, P)
    return Loop(first, second, P, T, x, np.where(np.isnan(P), np.nan, 1 / (1 + np.exp(-ratio))))


def _fractions(second: Array) -> Array:
    return np.stack([1 - second, second], axis=-1)
