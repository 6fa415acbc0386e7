"""Fei's (1989, chapter 2) solids and melts: Birch-Murnaghan on each isotherm, with K linear in T.

    V1 = V0 [1 + alpha0 (T - T0) + alpha1 (T^2 - T0^2)/2 - alpha2 (1/T - 1/T0)]
    K = K0 + dKdT (T - T0),    f = [(V1/V)^(2/3) - 1]/2
    P - 1 bar = 3 K f (1 + 2f)^(5/2) [1 + 3/2 (Kprime - 4) f]
    G = H(T) - T S(T) + (P - 1 bar) V + 9/2 K V1 f^2 [1 + (Kprime - 4) f]

V1 is the volume at 1 bar, and H(T) and S(T) are those of `_fei_heat`. Fei's data reach 30 GPa and
2473 K. Where K is not positive, or the isotherm has no root, every property is NaN.
"""

from functools import cached_property
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.pure.fei import _fei_heat

NEWTON_STEPS = 30
STRAIN_TOLERANCE = 1e-9  # of the last step; convergence is quadratic, so the error is its square


def _pressure_and_modulus(f: Array, Kprime: Array) -> tuple[Array, Array]:
    """Return P/K and K_T/K at the Eulerian strain f."""
    power = (1 + 2 * f) ** 2 * np.sqrt(1 + 2 * f)
    pressure = 3 * f * power * (1 + 1.5 * (Kprime - 4) * f)
    return pressure, power * (1 + (3 * Kprime - 5) * f + 13.5 * (Kprime - 4) * f * f)


def strain(reduced_pressure: Array, Kprime: Array) -> Array:
    """Return the Eulerian strain at a given P/K, by Newton steps from Murnaghan's."""
    f = ((1 + Kprime * reduced_pressure) ** (2 / (3 * Kprime)) - 1) / 2
    for _ in range(NEWTON_STEPS):
        pressure, modulus = _pressure_and_modulus(f, Kprime)
        step = (pressure - reduced_pressure) * (1 + 2 * f) / (3 * modulus)
        f = f - step
        unsettled = np.abs(step) > STRAIN_TOLERANCE
        if not unsettled.any():
            break
    return np.where(unsettled | (modulus <= 0), np.nan, f)


def _alphas(p: Parameters) -> list[Array]:
    return [p.get(f"alpha{n}", 0.0) for n in range(3)]


def thermal_strain(T: Array, p: Parameters) -> Array:
    """Return the integral of alpha0 + alpha1 T + alpha2/T^2 from 298.15 K."""
    a0, a1, a2 = _alphas(p)
    return a0 * (T - T_REF) + a1 * (T * T - T_REF**2) / 2 - a2 * (1 / T - 1 / T_REF)


class _Compression:
    """The compressed state: `work` is the integral of V dP, and `stored` its elastic part."""

    def __init__(self, P: Array, T: Array, p: Parameters) -> None:
        self.T, self.p, self.pressure = T, p, P - P_REF
        self.swelling = 1 + thermal_strain(T, p)
        K = p["K0"] + p.get("dKdT", 0.0) * (T - T_REF)
        self.K = np.where(K > 0, K, np.nan)
        self.f = f = strain(self.pressure / self.K, p["Kprime"])
        V1 = p["V0"] * self.swelling
        self.volume = V1 / ((1 + 2 * f) * np.sqrt(1 + 2 * f))
        self.stored = 4.5 * self.K * V1 * f * f * (1 + (p["Kprime"] - 4) * f)
        self.work = self.pressure * self.volume + self.stored

    @cached_property
    def expansion(self) -> Array:
        """d ln V1 / dT."""
        a0, a1, a2 = _alphas(self.p)
        return (a0 + a1 * self.T + a2 / self.T**2) / self.swelling

    @cached_property
    def softening(self) -> Array:
        """d ln K / dT."""
        return self.p.get("dKdT", 0.0) / self.K

    @property
    def modulus(self) -> Array:
        return self.K * _pressure_and_modulus(self.f, self.p["Kprime"])[1]

    @property
    def expansivity(self) -> Array:
        return self.expansion + self.softening * self.pressure / self.modulus

    @property
    def work_slope(self) -> Array:
        """d(work)/dT."""
        return self.stored * self.softening + self.work * self.expansion

    @property
    def work_curvature(self) -> Array:
        """d2(work)/dT2."""
        _, a1, a2 = _alphas(self.p)
        expansion_slope = (a1 - 2 * a2 / self.T**3) / self.swelling - self.expansion**2
        stored_slope = self.work_slope - self.pressure * self.volume * self.expansivity
        of_modulus = (stored_slope - self.stored * self.softening) * self.softening
        return of_modulus + self.work_slope * self.expansion + self.work * expansion_slope


class Fei(_fei_heat.Segmented):
    """All properties are in closed form, given the strain."""

    parameters = MappingProxyType(
        {
            **_fei_heat.PARAMETERS,
            "V0": Parameter("m3/mol", 5e-6, "volume", per_atom=True, lower=0),
            "alpha0": Parameter("1/K", 5e-4, "expansivity"),
            "alpha1": Parameter("1/K2", 5e-7, "expansivity", required=False),
            "alpha2": Parameter("K", 50.0, "expansivity", required=False),
            "K0": Parameter("Pa", 500 * GPA, "compressibility", lower=0),
            "Kprime": Parameter("1", 20.0, "compressibility", lower=1),
            "dKdT": Parameter("Pa/K", 3e8, "compressibility", required=False),
        }
    )
    limits = Range(T_max=3000, P_max=30 * GPA)
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        H, S = _fei_heat.enthalpy_and_entropy(T, p)
        return H - T * S + _Compression(P, T, p).work

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _fei_heat.enthalpy_and_entropy(T, p)[1] - _Compression(P, T, p).work_slope

    def enthalpy(self, P: Array, T: Array, p: Parameters) -> Array:
        state = _Compression(P, T, p)
        return _fei_heat.enthalpy_and_entropy(T, p)[0] + state.work - T * state.work_slope

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return _Compression(P, T, p).volume

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _fei_heat.heat_capacity(T, p) - T * _Compression(P, T, p).work_curvature

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _Compression(P, T, p).expansivity

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        return _Compression(P, T, p).modulus


MODEL = Fei()
