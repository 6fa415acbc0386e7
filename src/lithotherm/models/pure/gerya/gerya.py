"""Solids after Gerya, Podlesskii, Perchuk, Swamy and Kosyakova (1998), from 0 K upward.

    G = H0 + V0 Psi + sum of c_i R T ln(1 - exp(-(dH_i + dV Psi) / (R T)))        (eq. 28)

With `T0` this is eq. 18. With `dH_ord` it gains an ordering reaction (eq. 27), and with any
`dH_lambda` or `dV_lambda` the oscillators depend on the order too (eqs 26 and 30).
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.models.base import Model, Parameter, Parameters, Range, slope
from lithotherm.models.pure.gerya._gerya_order import stable_order
from lithotherm.models.pure.gerya._gerya_surface import Energy, R, Surface, is_ordering

_WEIGHT = Parameter("1", 3, "heat_capacity", per_atom=True, lower=0)
_SPACING = Parameter("J/mol", 1e4, "heat_capacity", lower=10)
_SWELLING = Parameter("m3/mol", 2e-7, "expansivity")
_ORDER_ENTHALPY = Parameter("J/mol", 2e4, "ordering")
_ORDER_VOLUME = Parameter("m3/mol", 1e-5, "ordering")
_OPTIONAL = {
    r"S0": Parameter("J/(mol K)", 15, "entropy", per_atom=True),
    r"T0": Parameter("K", 300, lower=0),
    r"c[1-9]": _WEIGHT,
    r"dH(_beta)?[1-9]": _SPACING,
    r"dV(_beta)?[1-9]": _SWELLING,
    r"nu[1-9]|c_ord": Parameter("1", 3, lower=1e-3),
    r"dH_ord|WH[1-9]|dH_lambda\d(_[1-9])?": _ORDER_ENTHALPY,
    r"dV_ord|WV[1-9]|dV_lambda\d(_[1-9])?": _ORDER_VOLUME,
}
# What each numbered parameter needs beside it; {n} is its number, and {m} the number before.
_NEEDS = {
    r"c([2-9])": ("c{m}", "dH{n}"),
    r"d[HV](?:_beta|_lambda\d_)?([1-9])": ("c{n}",),
    r"WV([1-9])": ("WH{n}",),
    r"WH([2-9])": ("WH{m}",),
    r"nu([2-9])": ("nu{m}",),
    r"(?:dV_ord|c_ord|nu1|WH1|d[HV]_(?:beta|lambda).*)()": ("dH_ord",),
    r"dH_ord()": ("nu1",),
}
_Z_STEP, _T_STEP, _PSI_STEP = 1e-4, 1e-4, 1e6  # for second derivatives; that of T is relative
_SEARCH, _SECTIONS, _ROUNDS = (50.0, 4000.0), 16, 9  # for the transition: to 1e-6 K


class Gerya(Model):
    """S and V in closed form at the equilibrium order, where G does not change with X.

    The second derivatives stay on one branch of X, so they hold right up to a transition.
    """

    parameters = MappingProxyType(
        {
            "H0": Parameter("J/mol", 3e4, "enthalpy", per_atom=True),
            "V0": Parameter("m3/mol", 5e-6, "volume", per_atom=True, lower=0),
            "phi": Parameter("Pa", 5e10, "compressibility", lower=1e8),
            "dV": _SWELLING,
            "c1": _WEIGHT,
            "dH1": _SPACING,
        }
    )
    limits = Range(1, 3000, 0, 80 * GPA)
    stacks = True

    def parameter(self, name: str) -> Parameter | None:
        found = (kind for pattern, kind in _OPTIONAL.items() if re.fullmatch(pattern, name))
        optional = next((replace(kind, required=False) for kind in found), None)
        return self.parameters.get(name) or optional

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        faults = []
        for name in p:
            for pattern, needs in _NEEDS.items():
                if match := re.fullmatch(pattern, name):
                    n = int(match[1] or 0)
                    absent = [x for need in needs if (x := need.format(n=n, m=n - 1)) not in p]
                    faults += [(x, f"{name} needs it. Give {x}, or no {name}.") for x in absent]
        return faults

    def first_guess(self, standard: Mapping[str, float]) -> dict[str, float]:
        """Return three oscillators that roughly have a phase's standard properties."""
        spacing = R * 10636 / (standard["entropy"] / standard["atoms"] + 6.44)
        stiffness = standard["bulk_modulus"]
        guess = {"phi": stiffness / 5, "S0": 0.0}
        guess["dV"] = (
            standard["expansivity"] * standard["volume"] * spacing / R / standard["atoms"] / 3
        )
        for i, share in enumerate((0.4, 1.0, 2.0), 1):
            guess |= {f"c{i}": standard["atoms"], f"dH{i}": share * spacing}
        return guess | {"H0": standard["enthalpy"] - standard["heat_capacity"] * T_REF / 2}

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return _State(P, T, p).energy.gibbs

    def enthalpy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _State(P, T, p).energy.enthalpy

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        energy = _State(P, T, p).energy
        return (energy.enthalpy - energy.gibbs) / T

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        state = _State(P, T, p)
        return state.energy.by_psi * state.squeeze

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _State(P, T, p).change("T", _T_STEP * T).enthalpy

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        state = _State(P, T, p)
        return state.change("T", _T_STEP * T).by_psi / state.energy.by_psi

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        state = _State(P, T, p)
        softening = state.change("psi", _PSI_STEP).by_psi * state.squeeze / state.energy.by_psi
        return 1 / (0.2 / (P + p["phi"]) - softening)

    def order_parameter(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return X, the mole fraction of ordered particles; NaN with no ordering reaction."""
        if not is_ordering(p):
            return np.full(np.shape(P), np.nan)
        return 1 / (1 + np.exp(-_State(P, T, p).z))

    def transition_temperature(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return the temperature (K) at which X jumps, or else falls fastest; T is not used."""
        shape = np.broadcast_shapes(*map(np.shape, (P, *p.values())))
        low, width = np.full(shape, _SEARCH[0]), _SEARCH[1] - _SEARCH[0]
        sections = np.arange(_SECTIONS + 1).reshape(-1, *[1] * len(shape))
        for _ in range(_ROUNDS):
            width /= _SECTIONS
            trials = low + width * sections
            falls = -np.diff(self.order_parameter(P + 0 * trials, trials, p), axis=0)
            # The next search reaches a little into the neighbouring sections.
            low = low + width * (falls.argmax(axis=0) - 0.25) + 0 * falls[0]
            width *= 1.5
        return low + width / 2


class _State:
    """A crystal at its equilibrium order. `squeeze` is dPsi/dP (eq. 14)."""

    def __init__(self, P: Array, T: Array, p: Parameters) -> None:
        reference, stress = P_REF + p["phi"], P + p["phi"]
        self.squeeze = (reference / stress) ** 0.2
        self.surface = Surface(1.25 * (stress * self.squeeze - reference), T, p)
        self.z = stable_order(self.surface) if is_ordering(p) else np.zeros(())

    @property
    def energy(self) -> Energy:
        return self.surface.energy(self.z)

    def change(self, variable: str, step: Array | float) -> Energy:
        """Return the derivatives of `energy` by "T" or "psi", with X following its minimum."""
        surface, z = self.surface, self.z
        at = getattr(surface, variable)
        above, below = (replace(surface, **{variable: at + shift}) for shift in (step, -step))
        change = _difference(above.energy(z), below.energy(z), step)
        if not is_ordering(surface.p):
            return change
        drift = (below.force(z) - above.force(z)) / (2 * step) / slope(surface.force, z, _Z_STEP)
        by_order = _difference(surface.energy(z + _Z_STEP), surface.energy(z - _Z_STEP), _Z_STEP)
        return Energy(*(a + b * drift for a, b in zip(change, by_order, strict=True)))


def _difference(above: Energy, below: Energy, step: Array | float) -> Energy:
    return Energy(*((a - b) / (2 * step) for a, b in zip(above, below, strict=True)))


MODEL = Gerya()
