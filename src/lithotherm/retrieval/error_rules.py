"""The error rules of Helgeson et al. (1978), eqs 94-104B, in SI.

They add worst cases, so they give bounds, not standard deviations. dS, dV and dH are the changes
in a reaction. Arguments broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core.constants import T_REF, Array, R


def temperature_error(
    T: ArrayLike, dS: ArrayLike, dH_error: ArrayLike, dS_error: ArrayLike = 0
) -> Array:
    """Return the error of an equilibrium temperature (eq. 94)."""
    return (np.abs(dH_error) + np.multiply(T, np.abs(dS_error))) / np.abs(dS)


def slope_error(dS: ArrayLike, dV: ArrayLike, dS_error: ArrayLike, dV_error: ArrayLike) -> Array:
    """Return the error of the slope dP/dT of a reaction's curve (eq. 97)."""
    return (np.abs(dS_error) + np.abs(np.divide(dS, dV)) * np.abs(dV_error)) / np.abs(dV)


def gibbs_error_from_conditions(
    dS: ArrayLike, T_error: ArrayLike, dV: ArrayLike = 0, P_error: ArrayLike = 0
) -> Array:
    """Return the error in dG from those of a run's temperature (eq. 95) and pressure."""
    return np.abs(np.multiply(dS, T_error)) + np.abs(np.multiply(dV, P_error))


def gibbs_error_from_composition(
    T: ArrayLike, moles_CO2: float, moles_H2O: float, x_CO2: ArrayLike, x_error: ArrayLike
) -> Array:
    """Return the error in dG from that of the composition of an H2O-CO2 fluid (eq. 104)."""
    slope = np.divide(moles_CO2, x_CO2) - moles_H2O / np.subtract(1, x_CO2)
    return R * np.multiply(T, np.abs(slope) * np.abs(x_error))


def gibbs_error_from_activities(T: ArrayLike, moles: ArrayLike, ln_errors: ArrayLike) -> Array:
    """Return the error in dG from that in ln of each fugacity or activity (eq. 104A)."""
    return R * np.multiply(T, np.abs(np.multiply(moles, ln_errors)).sum())


def gibbs_error_from_heat_capacity(T: ArrayLike, Cp_error: ArrayLike) -> Array:
    """Return the error in G at T from a constant error in Cp above 298.15 K."""
    kelvin = np.asarray(T, dtype=float)
    return np.abs(Cp_error) * (kelvin * np.log(kelvin / T_REF) - kelvin + T_REF)
