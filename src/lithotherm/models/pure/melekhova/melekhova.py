"""The Helmholtz energy of Melekhova and Dorogokupets (2002), eqs 1-5, from 0 K upward.

    F(V, T) = U0 + E(V) + F_th(V, T) + F_a(V, T)

E(V) is the whole 298.15 K isotherm, so the thermal terms at 298.15 K and the same volume are
subtracted, which the paper leaves unsaid. U0 is such that H is `H0` at 298.15 K and 1 bar.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.models.base import Model, Parameter, Parameters, Range

R = 8.31451  # J/(mol K), as in the paper's tables
_TERMS = ("B1", "B2", "E1", "E2")  # two Bose and two Einstein terms
_TOLERANCE, _MOST_STEPS = 1e-9, 30  # of Newton's last step in V/V0, whose square is the error
_WEIGHT = Parameter("1", 3, "heat_capacity", per_atom=True, lower=0)
_THETA = Parameter("K", 1000, "heat_capacity", lower=10)
_POWER = Parameter("1", 100, "heat_capacity", lower=0.5)


class _Helmholtz(NamedTuple):
    """A part of F (J/mol), its derivatives by x = V/V0 and T, and its S and Cv."""

    F: Array
    F_x: Array
    F_xx: Array
    F_xT: Array
    S: Array
    Cv: Array


class Melekhova(Model):
    """Every property in closed form, once V is found. NaN where the crystal has no stable V."""

    parameters = MappingProxyType(
        {
            "H0": Parameter("J/mol", 3e4, "enthalpy", per_atom=True),
            # Not in the paper: an entropy beyond that of the vibrations.
            "S_extra": Parameter("J/(mol K)", 15, "entropy", per_atom=True, required=False),
            "V0": Parameter("m3/mol", 5e-6, "volume", per_atom=True, lower=0),
            "K0": Parameter("Pa", 2e11, "compressibility", lower=1e8),
            "K0_prime": Parameter("1", 5, "compressibility"),
            **{f"m_{term}": _WEIGHT for term in _TERMS},
            **{f"theta_{term}": _THETA for term in _TERMS},
            "d_B1": _POWER,
            "d_B2": _POWER,
            "gamma0": Parameter("1", 2, "expansivity"),
            "a0": Parameter("1/K", 1e-4, "heat_capacity"),
            "g": Parameter("1", 20, "expansivity"),
        }
    )
    limits = Range(1, 2000, 0, 10 * GPA)
    stacks = True

    def first_guess(self, standard: Mapping[str, float]) -> dict[str, float]:
        """Return a spectrum that roughly has a phase's standard properties."""
        theta = 10636 / (standard["entropy"] / standard["atoms"] + 6.44)
        work = standard["expansivity"] * standard["volume"] * standard["bulk_modulus"]
        guess = {"gamma0": work / standard["heat_capacity"], "g": 3, "d_B1": 3, "d_B2": 10}
        for term, share in zip(_TERMS, (1.2, 0.6, 1.7, 0.8), strict=True):
            guess |= {f"m_{term}": 0.75 * standard["atoms"], f"theta_{term}": share * theta}
        return guess | {"S_extra": 0.0}

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        x, state = _solve(P, T, p)
        level = p["H0"] - T_REF * _thermal(np.ones(()), T_REF, p).S - T * p.get("S_extra", 0.0)
        return level + state.F + (P - P_REF) * p["V0"] * x

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _solve(P, T, p)[1].S + p.get("S_extra", 0.0)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return p["V0"] * _solve(P, T, p)[0]

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        state = _solve(P, T, p)[1]
        return state.Cv + T * state.F_xT**2 / state.F_xx

    def isochoric_heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _solve(P, T, p)[1].Cv

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        x, state = _solve(P, T, p)
        return -state.F_xT / (x * state.F_xx)

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        x, state = _solve(P, T, p)
        return x * state.F_xx / p["V0"]


def _solve(P: Array, T: Array, p: Parameters) -> tuple[Array, _Helmholtz]:
    """Return V/V0 and F there, by Newton steps from Murnaghan's volume."""
    x = (1 + 4 * (P - P_REF) / p["K0"]) ** -0.25
    for _ in range(_MOST_STEPS):
        state = _helmholtz(x, T, p)
        step = (state.F_x + (P - P_REF) * p["V0"]) / state.F_xx
        x = np.where(state.F_xx > 0, x - step, np.nan)
        if not (unsettled := np.abs(step) > _TOLERANCE).any():
            break
    x = np.where(unsettled, np.nan, x)
    return x, _helmholtz(x, T, p)


def _helmholtz(x: Array, T: Array, p: Parameters) -> _Helmholtz:
    """Return F - U0: the Birch-Murnaghan isotherm (eq. 2), and the heating from 298.15 K."""
    stretch = x ** (-2 / 3)
    f, f_x, f_xx = (stretch - 1) / 2, -stretch / (3 * x), 5 * stretch / (9 * x * x)
    size, skew = 4.5 * p["V0"] * p["K0"], p["K0_prime"] - 4
    E_f, E_ff = size * f * (2 + 3 * skew * f), size * (2 + 6 * skew * f)
    hot, room = _thermal(x, T, p), _thermal(x, T_REF, p)
    return hot._replace(
        F=size * f * f * (1 + skew * f) + hot.F - room.F,
        F_x=E_f * f_x + hot.F_x - room.F_x,
        F_xx=E_ff * f_x * f_x + E_f * f_xx + hot.F_xx - room.F_xx,
    )


def _thermal(x: Array, T: Array | float, p: Parameters) -> _Helmholtz:
    """Return F_th + F_a (eqs 3-5), without the zero-point terms, which cancel."""
    gamma = p["gamma0"]
    stiffening = np.exp(gamma * (1 - x)) / T
    terms = [
        p[f"m_{t}"] * R * part
        for t in _TERMS
        for part in _oscillator(p[f"theta_{t}"] * stiffening, p.get(f"d_{t}"))
    ]
    F, U, Cv = T * sum(terms[0::3]), T * sum(terms[1::3]), sum(terms[2::3])
    g = p["g"]
    F_a = -3 * p["atoms"] * R * p["a0"] * x**g * T * T
    return _Helmholtz(
        F=F + F_a,
        F_x=-gamma * U + g * F_a / x,
        F_xx=gamma**2 * (U - T * Cv) + g * (g - 1) * F_a / (x * x),
        F_xT=-gamma * Cv + 2 * g * F_a / (x * T),
        S=(U - F - 2 * F_a) / T,
        Cv=Cv - 2 * F_a / T,
    )


def _oscillator(u: Array, d: Array | None) -> tuple[Array, Array, Array]:
    """Return F/RT, U/RT and Cv/R at u = theta/T: a Bose term, or with no d an Einstein term."""
    exponent, rise, bend = (u, u, 0) if d is None else (d * np.log1p(u / d), u / (1 + u / d), 1 / d)
    factor = np.exp(-exponent)
    occupied = factor / (1 - factor)
    return np.log1p(-factor), occupied * rise, occupied * (occupied + 1 + bend) * rise * rise


MODEL = Melekhova()
