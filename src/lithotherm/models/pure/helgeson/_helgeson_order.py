"""Equilibrium order in Helgeson et al. (1978): 1 is full order and 0 none, from `T_disorder` up.

No calculation solves for it. The paper folds the enthalpy of disorder into Maier-Kelley
coefficients, and these functions give what was folded in.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core.constants import Array, R
from lithotherm.core.numerics import bracketed_roots

Law = Literal["bragg_williams", "feldspar"]


def order(law: Law, T: ArrayLike, T_disorder: float, H_disorder: float) -> Array:
    """Return the order parameter; `H_disorder` is the enthalpy of full disorder, in J/mol."""
    kelvin = np.minimum(np.asarray(T, dtype=float), T_disorder)
    if law == "bragg_williams":
        return _bragg_williams(kelvin / T_disorder)
    # Eqs 163-165: 2 (artanh Z + artanh(Z / 3)) = (2 H / R) (1 / T - 1 / T_disorder).
    t = np.tanh(H_disorder / R * (1 / kelvin - 1 / T_disorder))
    return 3 * t / (2 + np.sqrt(4 - 3 * t**2))


def disorder_enthalpy(law: Law, T: ArrayLike, T_disorder: float, H_disorder: float) -> Array:
    """Return H at equilibrium less that of the ordered phase, in J/mol."""
    power = 2 if law == "bragg_williams" else 1
    return H_disorder * (1 - order(law, T, T_disorder, H_disorder) ** power)


def _bragg_williams(reduced_T: Array) -> Array:
    """Return the largest root of s = tanh(s / reduced_T)."""

    def excess(square: Array) -> Array:
        """Divided by s, it has no root at 0, and is nearly linear in s squared."""
        return np.tanh(np.sqrt(square) / reduced_T) / np.sqrt(square) - 1

    none, full = np.full(np.shape(reduced_T), 1e-30), np.ones(np.shape(reduced_T))
    square = bracketed_roots(excess, (none, excess(none)), (full, excess(full)))
    return np.sqrt(np.where(reduced_T >= 1, 0, square))
