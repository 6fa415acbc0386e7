"""Gases by the corresponding-states CORK of Holland and Powell (1991), eqs 7 to 9.

Contrib. Mineral. Petrol. 109, 265-273. It holds well above a gas's critical temperature. Its
virial terms drive the volume to zero at several GPa, and there every property is NaN.
"""

import numpy as np

from lithotherm.core.constants import GPA, P_REF, Array, R
from lithotherm.models.base import Model, Parameter, Parameters, Range
from lithotherm.models.pure.holland_powell import _hp_thermal


class Cork(Model):
    """An ideal gas at 1 bar, and a real one from its critical temperature and pressure."""

    parameters = _hp_thermal.PARAMETERS | {
        "T_critical": Parameter("K", 100, lower=1),
        "P_critical": Parameter("Pa", 1e6, lower=1),
    }
    limits = Range(273.15, 2000, 0, 2 * GPA)
    is_fluid = True
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        a, b, c, d = _coefficients(T, p)
        attraction = a / (b * np.sqrt(T)) * np.log((R * T + b * P) / (R * T + 2 * b * P))
        real = attraction + P * (b + 2 / 3 * c * np.sqrt(P) + d / 2 * P)
        gibbs = _hp_thermal.gibbs(T, p) + R * T * np.log(P / P_REF) + real
        return np.where(np.isnan(self.volume(P, T, p)), np.nan, gibbs)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        a, b, c, d = _coefficients(T, p)
        attraction = a * R * np.sqrt(T) / ((R * T + b * P) * (R * T + 2 * b * P))
        volume = R * T / P + b - attraction + c * np.sqrt(P) + d * P
        return np.where(volume > 0, volume, np.nan)


def _coefficients(T: Array, p: Parameters) -> tuple[Array, Array, Array, Array]:
    """Return a, b, c and d in SI."""
    Tc, Pc = p["T_critical"], p["P_critical"]
    return (
        (54.5963 * Tc - 8.6392 * T) * Tc**1.5 / Pc,
        0.918301 * Tc / Pc,
        (-3.30558e-2 * Tc + 2.30524e-3 * T) / Pc**1.5,
        (6.93054e-4 * Tc - 8.38293e-5 * T) / Pc**2,
    )


MODEL = Cork()
