"""Saxena and Fei's equations for supercritical water; poor near the critical point."""

import numpy as np

from lithotherm.core.constants import BAR, GPA, Array, R
from lithotherm.models.base import Parameters, Range
from lithotherm.models.pure.fei import _fei_compressibility as equations
from lithotherm.models.pure.fei._fei_fluid import CorrespondingStates

_CM3 = 1e-6
_NEWTON_STEPS = 60


class Water(CorrespondingStates):
    """Below 1 kbar, Z = 1 + B/V + C/V^2 is solved for V; from 673 K up it has one root."""

    limits = Range(T_min=673, T_max=1500, P_max=40 * GPA)
    crustal = equations.WATER_CRUSTAL
    dense = equations.WATER_DENSE

    def _crustal_units(self, p: Parameters) -> tuple[float, float]:
        return BAR, 1.0

    def _dilute(self, P: Array, T: Array, p: Parameters) -> tuple[Array, Array]:
        _, B, C = equations.coefficients(equations.WATER_DILUTE, T).values()
        ideal = P * _CM3 / (R * T)
        # The cubic is concave before its inflection and convex after it, so Newton's steps are
        # monotonic if they start on the far side of the root from that point.
        bend = np.maximum(-B / (3 * C), 0)
        density = np.where(bend * (1 + (B + C * bend) * bend) > ideal, 0, 3 * bend + ideal)
        for _ in range(_NEWTON_STEPS):
            Z = 1 + (B + C * density) * density
            step = (density * Z - ideal) / (1 + (2 * B + 3 * C * density) * density)
            density = density - step
            unsettled = np.abs(step) > 1e-9 * density
            if not unsettled.any():
                break
        Z = np.where(unsettled, np.nan, ideal / density)
        return Z, (2 * B + 1.5 * C * density) * density - np.log(Z)


MODEL = Water()
