"""The fluid equation of state of Pitzer and Sterner (1994), J. Chem. Phys. 101, 3111-3116.

With the density r in mol/cm3, the Helmholtz energy beyond that of the ideal gas is

    A / RT = c1 r + 1 / (c2 + c3 r + c4 r^2 + c5 r^3 + c6 r^4) - 1 / c2
             - (c7 / c8) (exp(-c8 r) - 1) - (c9 / c10) (exp(-c10 r) - 1),

and each c is a sum of terms in T^-4, T^-2, T^-1, 1, T and T^2. The ideal gas at 1 bar has the
heat capacity of Holland and Powell (2011). Of liquid and vapour, the stable one is returned.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from lithotherm.core.constants import GPA, P_REF, Array, R
from lithotherm.models.base import Model, Parameters, Range, slope
from lithotherm.models.pure.holland_powell import _hp_thermal

CM3 = 1e-6  # m3
_TOLERANCE = 1e-8  # of the last Newton step, relative; the error left is about its square
_MAX_STEPS = 100


@dataclass(frozen=True, eq=False)
class PitzerSterner(Model):
    """One fluid. Its critical point and liquid density only guide the search for the density."""

    coefficients: Array  # a row for each of c1 to c10, a column for each power of T
    T_critical: float
    P_critical: float
    liquid_density: float
    branch: Literal["stable", "liquid", "vapour"] = "stable"

    parameters = _hp_thermal.PARAMETERS
    limits = Range(273.15, 2000, 0, 30 * GPA)
    is_fluid = True
    stacks = True

    def uncertainty(self, P: Array, T: Array, p: Parameters) -> Array:
        """Follow the difference from IAPWS-95 and Span-Wagner.

        That is 0.05 kJ/mol at 1 kbar, 0.2 at 10 kbar and 1100 K, and 1.5 at 30 kbar and 1500 K.
        """
        dense = 200 * P / GPA * (np.clip(T, 800, 1500) / 1100) ** 3
        return np.hypot(50 * np.minimum(P / (0.1 * GPA), 1), dense)

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        c = self._at(T)
        ideal = P * CM3 / (R * T)
        density = self._density(P, T, c)
        return _hp_thermal.gibbs(T, p) + R * T * (np.log(P / P_REF) + _log_phi(density, ideal, c))

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return CM3 / self._density(P, T, self._at(T))

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        density = self._density(P, T, self._at(T))
        compression = np.log(density * R * T / CM3 / P_REF)
        return _hp_thermal.entropy(T, p) + R * (self._residual_entropy(density, T) - compression)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        density, stiffness, thermal = self._response(P, T)
        residual = T * slope(lambda t: self._residual_entropy(density, t), T, 1e-5 * T)
        return _hp_thermal.heat_capacity(T, p) + R * (residual - 1 + thermal**2 / stiffness)

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        _, stiffness, thermal = self._response(P, T)
        return thermal / (T * stiffness)

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        density, stiffness, _ = self._response(P, T)
        return density / CM3 * R * T * stiffness

    def vapour_ceiling(self, T: Array) -> Array:
        """Return a pressure a little above the boiling curve, beyond which vapour is not sought."""
        return 1.05 * self.P_critical * np.exp(6 * (1 - self.T_critical / T))

    def _residual_entropy(self, density: Array, T: Array) -> Array:
        """Return S / R, less that of the ideal gas at the same density."""
        return -_derivative(lambda t: t * _helmholtz(density, self._at(t)), T)

    def _response(self, P: Array, T: Array) -> tuple[Array, Array, Array]:
        """Return the density, and dP/d(density) and dP/dT over their ideal-gas values.

        Derivatives are taken at fixed density, so they never straddle the boiling curve.
        """
        c = self._at(T)
        density = self._density(P, T, c)
        thermal = _derivative(lambda t: t * _pressure(density, self._at(t))[0], T) / density
        return density, _pressure(density, c)[1], thermal

    def _at(self, T: Array) -> Array:
        """Return c1 to c10, on the first axis."""
        t = np.ravel(T)
        square = t * t
        powers = np.array([1 / (square * square), 1 / square, 1 / t, np.ones(t.size), t, square])
        return np.einsum("ij,jk->ik", self.coefficients, powers).reshape(10, *np.shape(T))

    def _density(self, P: Array, T: Array, c: Array) -> Array:
        """Return the density of the stable fluid, in mol/cm3."""
        shape = np.shape(P)
        P, T, c = np.ravel(P), np.ravel(T), c.reshape(10, -1)
        ideal = P * CM3 / (R * T)
        if self.branch == "vapour":
            return _solve(ideal, ideal, c).reshape(shape)
        liquid = self.liquid_density * (1 + P / (0.8 * GPA)) ** 0.22
        cold = 1.01 * self.T_critical > T
        density = _solve(np.where(cold, liquid, 1 / np.hypot(1 / ideal, 1 / liquid)), ideal, c)
        boils = cold & (self.vapour_ceiling(T) > P)
        if self.branch == "stable" and boils.any():
            ideal, c, dense = ideal[boils], c[:, boils], density[boils]
            vapour = _solve(ideal, ideal, c)
            stays_dense = _log_phi(dense, ideal, c) < _log_phi(vapour, ideal, c)
            density[boils] = np.where(stays_dense, dense, vapour)
        return density.reshape(shape)


def _derivative(function: Callable[[Any], Array], T: Array) -> Array:
    """Return the derivative by T, by a complex step, which suffers no cancellation."""
    return np.imag(function(T + 1e-20j)) * 1e20


def _helmholtz(r: Array, c: Array) -> Array:
    """Return the residual A / RT."""
    growth = r * (c[2] + r * (c[3] + r * (c[4] + r * c[5])))
    decays = c[6] / c[7] * np.expm1(-c[7] * r) + c[8] / c[9] * np.expm1(-c[9] * r)
    return c[0] * r - growth / (c[1] * (c[1] + growth)) - decays


def _log_phi(r: Array, ideal: Array, c: Array) -> Array:
    """Return the logarithm of the fugacity coefficient; `ideal` is P / RT."""
    compressibility = ideal / r
    return _helmholtz(r, c) + compressibility - 1 - np.log(compressibility)


def _pressure(r: Array, c: Array) -> tuple[Array, Array]:
    """Return P / RT, in mol/cm3, and its derivative by density."""
    _, c2, c3, c4, c5, c6, c7, c8, c9, c10 = c
    # Horner's scheme for the quartic, its slope and half its curvature.
    top = r * c6
    cubic = c5 + top
    square = c4 + r * cubic
    linear = c3 + r * square
    inverse = 1 / (c2 + r * linear)
    cubic = cubic + top
    square = square + r * cubic
    rise, half_bend = linear + r * square, square + r * (cubic + top)
    slow, fast = c7 * np.exp(-c8 * r), c9 * np.exp(-c10 * r)
    weight = inverse * inverse
    first = r * (c[0] - rise * weight + slow + fast)
    second = 2 * weight * (rise * rise * inverse - half_bend) - c8 * slow - c10 * fast
    return r + r * first, 1 + 2 * first + r * r * second


def _solve(start: Array, ideal: Array, c: Array) -> Array:
    """Return the mechanically stable density nearest `start`, by bracketed Newton steps."""
    found = np.full(start.size, np.nan)
    index, r = np.arange(start.size), start
    low, high = np.zeros(start.size), np.full(start.size, np.inf)
    for _ in range(_MAX_STEPS):
        pressure, stiffness = _pressure(r, c)
        too_dense = pressure > ideal
        low, high = np.where(too_dense, low, r), np.where(too_dense, r, high)
        ceiling = np.minimum(high, 2 * r)
        newton = r - (pressure - ideal) / stiffness
        ahead = np.where((newton >= low) & (newton <= ceiling), newton, (low + ceiling) / 2)
        moving = np.abs(ahead - r) > _TOLERANCE * r
        r = ahead
        if 2 * np.count_nonzero(moving) <= moving.size:
            found[index[~moving]] = r[~moving]
            if not moving.any():
                break
            index, r, ideal, c = index[moving], r[moving], ideal[moving], c[:, moving]
            low, high = low[moving], high[moving]
    return found
