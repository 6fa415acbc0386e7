"""Minerals at constant volume: Helgeson et al. (1978), Am. J. Sci. 278-A, eqs 19-27.

A transition at Tn (at 1 bar) adds dHn to H, dHn / Tn to S and dVn to V. The three are constant,
so its boundary is a straight line, and G gains the lesser of 0 and

    dHn (1 - T / Tn) + dVn (P - 1 bar).

The heat capacity changes region at Tn at every pressure.
"""

from collections.abc import Iterator
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, ZERO_CELSIUS, Array
from lithotherm.models.base import Model, Parameter, Parameters, Range
from lithotherm.models.pure.helgeson import _maier_kelley

VOLUME = Parameter("m3/mol", 5e-6, "volume", per_atom=True, lower=0)
_JUMPS = {
    "dH": Parameter("J/mol", 5e3, "ordering", required=False, lower=0),
    "dV": Parameter("m3/mol", 2e-6, "ordering", required=False),
}


class Helgeson(Model):
    """G, S, V and Cp in closed form. The expansivity is 0 and the bulk modulus infinite."""

    parameters = MappingProxyType(_maier_kelley.PARAMETERS | {"V0": VOLUME})
    limits = Range(ZERO_CELSIUS, 1800, 0, 4 * GPA)
    stacks = True

    def parameter(self, name: str) -> Parameter | None:
        jump = _JUMPS.get(_maier_kelley.split(name)[0])
        return self.parameters.get(name) or jump or _maier_kelley.numbered(name)

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        return _maier_kelley.problems(p) + [
            (f"dH{n}", f"A transition with dV{n} needs its heat. Give dH{n}, or no dV{n}.")
            for n in _maier_kelley.boundaries(p)
            if f"dV{n}" in p and f"dH{n}" not in p
        ]

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        lowest_form = _maier_kelley.gibbs(T, p) + p["V0"] * (P - P_REF)
        return lowest_form + sum(G for G, _, _ in _transitions(P, T, p))

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _maier_kelley.entropy(T, p) + sum(S for _, S, _ in _transitions(P, T, p))

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return p["V0"] + np.zeros(np.shape(P)) + sum(V for _, _, V in _transitions(P, T, p))

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _maier_kelley.heat_capacity(T, p)

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        return np.zeros(np.shape(P))

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        return np.full(np.shape(P), np.inf)


def _transitions(P: Array, T: Array, p: Parameters) -> Iterator[tuple[Array, Array, Array]]:
    """Yield what each transition adds to G, S and V: nothing on its low side."""
    for n in _maier_kelley.boundaries(p):
        if f"dH{n}" in p:
            dS, dV = p[f"dH{n}"] / p[f"T{n}"], p.get(f"dV{n}", 0.0)
            dG = dS * (p[f"T{n}"] - T) + dV * (P - P_REF)
            yield np.minimum(dG, 0), dS * (dG < 0), dV * (dG < 0)


MODEL = Helgeson()
