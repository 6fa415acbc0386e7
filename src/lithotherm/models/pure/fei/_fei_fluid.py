"""What the fluids of Saxena and Fei share: G = H(T) - T S(T) + RT ln(f / 1 bar).

ln f is the integral of Z/P through three equations: dilute, crustal from 1 kbar, and dense from
5 kbar. V jumps a little at each join, and G is continuous. If the parameters f5_a, f5_b and f5_c
are given, RT ln f at 5 kbar is f5_a + f5_b T + f5_c ln T instead, as in their work on
decarbonation; G then jumps there.
"""

from types import MappingProxyType
from typing import ClassVar

import numpy as np

from lithotherm.core.constants import BAR, GPA, P_REF, Array, R
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.pure.fei import _fei_compressibility as equations
from lithotherm.models.pure.fei import _fei_heat

CRUSTAL_FROM, DENSE_FROM = 1000 * BAR, 5000 * BAR


class CorrespondingStates(_fei_heat.Segmented):
    """A fluid that is described by its critical point."""

    parameters = MappingProxyType(
        {
            **_fei_heat.PARAMETERS,
            "T_critical": Parameter("K", 100, lower=0),
            "P_critical": Parameter("Pa", 1e7, lower=0),
            "f5_a": Parameter("J/mol", 1e5, required=False),
            "f5_b": Parameter("J/(mol K)", 100, required=False),
            "f5_c": Parameter("J/mol", 1e4, required=False),
        }
    )
    limits = Range(T_min=400, T_max=3000, P_max=40 * GPA)
    is_fluid = True
    crustal: ClassVar[equations.Terms] = equations.CRUSTAL
    dense: ClassVar[equations.Terms] = equations.DENSE

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        H, S = _fei_heat.enthalpy_and_entropy(T, p)
        return H - T * S + R * T * self._log_fugacity(P, T, p)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        P_unit, T_unit = self._crustal_units(p)
        dilute = self._dilute(np.minimum(P, CRUSTAL_FROM), T, p)[0]
        crustal = equations.factor(self.crustal, P / P_unit, T / T_unit)
        dense = equations.factor(self.dense, P / p["P_critical"], T / p["T_critical"])
        return np.select([P <= CRUSTAL_FROM, P <= DENSE_FROM], [dilute, crustal], dense) * R * T / P

    def _log_fugacity(self, P: Array, T: Array, p: Parameters) -> Array:
        P_unit, T_unit = self._crustal_units(p)
        low, middle = np.minimum(P, CRUSTAL_FROM), np.clip(P, CRUSTAL_FROM, DENSE_FROM)
        total = np.log(low / P_REF) + self._dilute(low, T, p)[1]
        total = total + equations.log_fugacity_change(
            self.crustal, CRUSTAL_FROM / P_unit, middle / P_unit, T / T_unit
        )
        if "f5_a" in p:
            anchor = p["f5_a"] + p.get("f5_b", 0.0) * T + p.get("f5_c", 0.0) * np.log(T)
            total = np.where(P > DENSE_FROM, anchor / (R * T), total)
        Pc, high = p["P_critical"], np.maximum(P, DENSE_FROM)
        return total + equations.log_fugacity_change(
            self.dense, DENSE_FROM / Pc, high / Pc, T / p["T_critical"]
        )

    def _crustal_units(self, p: Parameters) -> tuple[float, float]:
        """Return the units of P and T in the crustal equation."""
        return p["P_critical"], p["T_critical"]

    def _dilute(self, P: Array, T: Array, p: Parameters) -> tuple[Array, Array]:
        """Return Z and the logarithm of the fugacity coefficient, below 1 kbar."""
        reduced = P / p["P_critical"]
        c = equations.coefficients(equations.DILUTE, T / p["T_critical"])
        return 1 + (c[1] + c[2] * reduced) * reduced, (c[1] + c[2] * reduced / 2) * reduced
