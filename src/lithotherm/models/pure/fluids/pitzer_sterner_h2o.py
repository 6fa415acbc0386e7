"""Water and steam, with the coefficients of Pitzer and Sterner (1994), Table I.

Their liquid fails in the cold: at 298 K its heat capacity is -3900 J/(mol K). Below `T_JOIN` the
liquid is therefore continued from that temperature, with a constant heat capacity at 1 bar and
a thermal expansion that fades on cooling. G, S and V are continuous at the join, and the vapour
is theirs throughout.
"""

from dataclasses import replace

import numpy as np

from lithotherm.core.constants import P_REF, Array
from lithotherm.models.base import Model, Parameters
from lithotherm.models.pure.fluids._pitzer_sterner import PitzerSterner

# A row for each of c1 to c10; the columns multiply T^-4, T^-2, T^-1, 1, T and T^2.
COEFFICIENTS = (
    (0, 0, 0.24657688e6, 0.51359951e2, 0, 0),
    (0, 0, 0.58638965, -0.28646939e-2, 0.31375577e-4, 0),
    (0, 0, -0.62783840e1, 0.14791599e-1, 0.35779579e-3, 0.15432925e-7),
    (0, 0, 0, -0.42719875, -0.16325155e-4, 0),
    (0, 0, 0.56654978e4, -0.16580167e2, 0.76560762e-1, 0),
    (0, 0, 0, 0.10917883, 0, 0),
    (0.38878656e13, -0.13494878e9, 0.30916564e6, 0.75591105e1, 0, 0),
    (0, 0, -0.65537898e5, 0.18810675e3, 0, 0),
    (-0.14182435e14, 0.18165390e9, -0.19769068e6, -0.23530318e2, 0, 0),
    (0, 0, 0.92093375e5, 0.12246777e3, 0, 0),
)

# These two, in K, are chosen to keep the continued liquid within 0.2 kJ/mol of IAPWS-95.
T_JOIN = 420.0
FADING = 160.0  # the cooling over which dV/dT falls by a factor e
LIQUID_HEAT_CAPACITY = 75.5  # J/(mol K): IAPWS-95 at 1 bar gives 75.3 to 76.0 from 273 to 373 K

_FLUID = PitzerSterner(np.array(COEFFICIENTS), 647.1, P_critical=22.06e6, liquid_density=0.056)
_LIQUID, _VAPOUR = replace(_FLUID, branch="liquid"), replace(_FLUID, branch="vapour")


class _ColdLiquid(Model):
    """The liquid, continued downward from the join."""

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        at_1_bar, squeezed = _entropies_at_join(P, p)
        cooling = LIQUID_HEAT_CAPACITY * (T - T_JOIN - T * np.log(T / T_JOIN))
        start = _LIQUID.gibbs(P, np.full(T.shape, T_JOIN), p)
        return start - at_1_bar * (T - T_JOIN) + cooling - squeezed * FADING * (_fade(T) - 1)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        at_1_bar, squeezed = _entropies_at_join(P, p)
        return at_1_bar + LIQUID_HEAT_CAPACITY * np.log(T / T_JOIN) + squeezed * _fade(T)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        join = np.full(T.shape, T_JOIN)
        shrinkage = _LIQUID.expansivity(P, join, p) * FADING * (1 - _fade(T))
        return _LIQUID.volume(P, join, p) * (1 - shrinkage)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return LIQUID_HEAT_CAPACITY + T * _entropies_at_join(P, p)[1] * _fade(T) / FADING


def _fade(T: Array) -> Array:
    """Return dV/dT over its value at the join."""
    return np.exp((T - T_JOIN) / FADING)


def _entropies_at_join(P: Array, p: Parameters) -> tuple[Array, Array]:
    """Return the liquid's S at 1 bar, and what compression to each P adds to it."""
    entropy = _LIQUID.entropy(np.append(P_REF, P), np.full(P.size + 1, T_JOIN), p)
    return entropy[..., :1], entropy[..., 1:] - entropy[..., :1]


_COLD_LIQUID = _ColdLiquid()


class Water(Model):
    """The stable one of liquid, vapour and supercritical fluid."""

    parameters = _FLUID.parameters
    limits = _FLUID.limits
    is_fluid = True
    stacks = True

    def uncertainty(self, P: Array, T: Array, p: Parameters) -> Array:
        return _FLUID.uncertainty(P, T, p)

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("gibbs", P, T, p)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("entropy", P, T, p)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("volume", P, T, p)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("heat_capacity", P, T, p)

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("expansivity", P, T, p)

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        return _stable("bulk_modulus", P, T, p)


def _stable(quantity: str, P: Array, T: Array, p: Parameters) -> Array:
    value = getattr(_FLUID, quantity)(P, np.maximum(T, T_JOIN), p)
    cold = T < T_JOIN
    if not cold.any():
        return value
    P, T = P[cold], T[cold]
    found = getattr(_COLD_LIQUID, quantity)(P, T, p)
    ceiling = _FLUID.vapour_ceiling(T)
    if (ceiling > P).any():
        low = np.minimum(P, ceiling)
        boils = (ceiling > P) & (_VAPOUR.gibbs(low, T, p) < _COLD_LIQUID.gibbs(low, T, p))
        found = np.where(boils, getattr(_VAPOUR, quantity)(low, T, p), found)
    stacked = np.broadcast_shapes(np.shape(value), (*found.shape[:-1], *cold.shape))
    value = np.array(np.broadcast_to(value, stacked))
    value[..., cold] = found
    return value


MODEL = Water()
