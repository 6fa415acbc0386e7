"""The one volume that varies in Helgeson et al. (1978): eqs 105-115, for quartz and coesite.

The boundary of the transition is P = 1 bar + dPdT (T - T1). The high form has the constant
volume `V_high`. With x = P - 1 bar, the low form has V0 + dVdP x at 298.15 K, and expands
linearly from there to `V_high` - dV1 on the boundary:

    V = V0 + dVdP x + (T - 298.15 K) (V_high - dV1 - V0 - dVdP x) / (T1 + x / dPdT - 298.15 K).

G is its value at 1 bar, with the heat dH1 above T1, plus the integral of V over pressure.
"""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import P_REF, T_REF, Array, BoolArray
from lithotherm.models.base import Model, Parameter, Parameters
from lithotherm.models.pure.helgeson import _maier_kelley
from lithotherm.models.pure.helgeson.helgeson import VOLUME, Helgeson


class HelgesonQuartz(Model):
    """Two regions of heat capacity, and a transition between them."""

    parameters = MappingProxyType(
        _maier_kelley.PARAMETERS
        | {
            "V0": VOLUME,
            "T1": Parameter("K", 100, lower=T_REF + 1),
            "dH1": Parameter("J/mol", 5e3, "ordering", lower=0),
            "dV1": Parameter("m3/mol", 2e-6, "ordering"),
            "a2": _maier_kelley.PARAMETERS["a1"],
            "b2": _maier_kelley.PARAMETERS["b1"],
            "c2": _maier_kelley.PARAMETERS["c1"],
            "V_high": Parameter("m3/mol", 2e-6, "expansivity", lower=0),
            "dVdP": Parameter("m3/(mol Pa)", 1e-15, "compressibility", upper=0),
            "dPdT": Parameter("Pa/K", 1e6, "ordering", lower=1),
        }
    )
    limits = Helgeson.limits
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        x, turn = P - P_REF, _turn(P, T, p)
        at_1_bar = _maier_kelley.gibbs(T, p) + p["dH1"] * np.minimum(1 - T / p["T1"], 0)
        cold = (x - turn) * (p["V0"] + p["dVdP"] * (x + turn) / 2)
        return at_1_bar + p["V_high"] * turn + cold + (T - T_REF) * _expansion_integral(turn, x, p)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        at_1_bar = _maier_kelley.entropy(T, p) + p["dH1"] / p["T1"] * (p["T1"] < T)
        jump = p["dPdT"] * p["dV1"] * _has_reverted(P, T, p)
        return at_1_bar - jump - _expansion_integral(_turn(P, T, p), P - P_REF, p)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        x = P - P_REF
        low = p["V0"] + p["dVdP"] * x + (T - T_REF) * _expansion(x, p)
        return np.where((p["T1"] < T) & ~_has_reverted(P, T, p), p["V_high"], low)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        moving_boundary = T * p["dPdT"] * _expansion(_turn(P, T, p), p)
        return _maier_kelley.heat_capacity(T, p) + moving_boundary * _has_reverted(P, T, p)


def _has_reverted(P: Array, T: Array, p: Parameters) -> BoolArray:
    """Return where pressure has turned the high form back into the low one."""
    return (p["T1"] < T) & (p["dPdT"] * (T - p["T1"]) < P - P_REF)


def _turn(P: Array, T: Array, p: Parameters) -> Array:
    """Return the pressure above 1 bar up to which the path of integration is in the high form."""
    return np.where(p["T1"] < T, np.minimum(P - P_REF, p["dPdT"] * (T - p["T1"])), 0)


def _expansion(x: Array, p: Parameters) -> Array:
    """Return dV/dT of the low form."""
    growth = p["V_high"] - p["dV1"] - p["V0"] - p["dVdP"] * x
    return growth / (p["T1"] + x / p["dPdT"] - T_REF)


def _expansion_integral(start: Array, end: Array, p: Parameters) -> Array:
    """Return the integral of `_expansion` over pressure."""
    depth = p["dPdT"] * (p["T1"] - T_REF)
    growth = p["V_high"] - p["dV1"] - p["V0"] + p["dVdP"] * depth
    logarithm = np.log((depth + end) / (depth + start))
    return p["dPdT"] * (growth * logarithm - p["dVdP"] * (end - start))


MODEL = HelgesonQuartz()
