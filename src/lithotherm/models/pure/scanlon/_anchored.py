"""What the models of Scanlon (1988) share: properties at 1 bar, integrated from 1000 K.

    Cp = a0 + a1 t + ... + a4 t^4 + b (T^-2 - T0^-2) + c (T^-0.5 - T0^-0.5)
         + sum of n R u^2 e^u / (e^u - 1)^2,        t = T - T0,    u = theta/T,    T0 = 1000 K

H1000 is H at T0, from the elements at 298.15 K, and S1000 the third-law entropy there.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from lithotherm.core.constants import P_REF, Array, R
from lithotherm.models.base import Model, Parameter, Parameters

T0 = 1000.0  # K
POWERS_OF_T = range(5)
_OSCILLATORS = (("n1", "theta1"), ("n2", "theta2"))


def _heat(unit: str, scale: float, required: bool = False) -> Parameter:
    return Parameter(unit, scale, "heat_capacity", per_atom=True, required=required)


THERMAL = {
    "H1000": Parameter("J/mol", 1e6, "enthalpy", per_atom=True),
    "S1000": Parameter("J/(mol K)", 100.0, "entropy", per_atom=True),
    **{
        f"a{i}": _heat(f"J/(mol K{i + 1})" if i else "J/(mol K)", 30 / T0**i, not i)
        for i in POWERS_OF_T
    },
    "b": _heat("J K/mol", 1e7),
    "c": _heat("J/(mol K0.5)", 1e3),
    **{n: Parameter("1", 3.0, per_atom=True, required=False, lower=0) for n, _ in _OSCILLATORS},
    **{theta: Parameter("K", 1e3, required=False, lower=1) for _, theta in _OSCILLATORS},
}
VOLUME = Parameter("m3/mol", 1e-5, "volume", per_atom=True, lower=0)
EXPANSION = {
    f"v0{i}": Parameter(f"1/K{i}", 0.1 / T0**i, "expansivity", required=False)
    for i in POWERS_OF_T[1:]
}


def horner(coefficients: Sequence[Any], x: Array, derivative: int = 0) -> Array:
    """Return a polynomial, lowest power first, or a derivative; coefficients may be arrays."""
    for _ in range(derivative):
        coefficients = [n * c for n, c in enumerate(coefficients)][1:]
    total = np.zeros_like(x)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _polynomial(p: Parameters) -> list[Any]:
    """Return the coefficients of t in Cp, with the constant parts of the b and c terms."""
    a = [p.get(f"a{i}", 0.0) for i in POWERS_OF_T]
    return [a[0] - p.get("b", 0.0) / T0**2 - p.get("c", 0.0) / T0**0.5, *a[1:]]


def _oscillators(p: Parameters) -> list[tuple[Any, Any]]:
    return [(R * p[n], p[theta]) for n, theta in _OSCILLATORS if n in p]


def _oscillator_entropy(u: Array) -> Array:
    return u / np.expm1(u) - np.log(-np.expm1(-u))


def heat_capacity(T: Array, p: Parameters) -> Array:
    """Return Cp at 1 bar, in J/(mol K)."""
    total = horner(_polynomial(p), T - T0) + p.get("b", 0.0) / T**2 + p.get("c", 0.0) / np.sqrt(T)
    for size, theta in _oscillators(p):
        total = total + size * (theta / (2 * T) / np.sinh(theta / (2 * T))) ** 2
    return total


def enthalpy(T: Array, p: Parameters) -> Array:
    """Return H at 1 bar, in J/mol."""
    total = horner([p["H1000"], *(a / n for n, a in enumerate(_polynomial(p), 1))], T - T0)
    total = (
        total - p.get("b", 0.0) * (1 / T - 1 / T0) + 2 * p.get("c", 0.0) * (np.sqrt(T) - T0**0.5)
    )
    for size, theta in _oscillators(p):
        total = total + size * theta * (1 / np.expm1(theta / T) - 1 / np.expm1(theta / T0))
    return total


def entropy(T: Array, p: Parameters) -> Array:
    """Return S at 1 bar, in J/(mol K)."""
    # Divide the polynomial by T = t + T0: the quotient integrates to powers of t.
    *lower, remainder = _polynomial(p)
    integrated = []
    for n in range(len(lower), 0, -1):
        integrated.append(remainder / n)
        remainder = lower[n - 1] - T0 * remainder
    total = horner([p["S1000"], *reversed(integrated)], T - T0) + remainder * np.log(T / T0)
    total = total - p.get("b", 0.0) / 2 * (T**-2 - T0**-2)
    total = total - 2 * p.get("c", 0.0) * (1 / np.sqrt(T) - T0**-0.5)
    for size, theta in _oscillators(p):
        total = total + size * (_oscillator_entropy(theta / T) - _oscillator_entropy(theta / T0))
    return total


class Anchored(Model):
    """The properties at 1 bar, and the integral of V dP that each model gives."""

    stacks = True

    @abstractmethod
    def work(self, rise: Array, T: Array, p: Parameters, derivative: int) -> Array:
        """Return the integral of V dP over a rise from 1 bar, or a derivative of it by T."""

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        remedy = "An Einstein term needs both its n and its theta."
        return [(theta, remedy) for n, theta in _OSCILLATORS if (n in p) != (theta in p)]

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return enthalpy(T, p) - T * entropy(T, p) + self.work(P - P_REF, T, p, 0)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return entropy(T, p) - self.work(P - P_REF, T, p, 1)

    def enthalpy(self, P: Array, T: Array, p: Parameters) -> Array:
        return enthalpy(T, p) + self.work(P - P_REF, T, p, 0) - T * self.work(P - P_REF, T, p, 1)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return heat_capacity(T, p) - T * self.work(P - P_REF, T, p, 2)
