"""The extended Redlich-Kister series of Scanlon (1988), for any number of components.

    G_ex = sum of L(P, T) x term(x)
    L = H + int Cp(T) dT - T (S + int Cp(T)/T dT) + (V + dVdT t) p + dVdP p^2/2
    Cp(T) = Cp + dCpdT t + d2CpdT2 t^2/2,    t = T - 1000 K,    p = P - 1 bar

with the integrals from 1000 K. A parameter is a quantity and a term of `_terms`, as H_A12, S_B12
or V_C123b; an absent one is 0. Binary terms enter a larger system in its overall mole fractions
(Muggianu), unless `unlike` numbers the component to be treated by Toop's rule.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lithotherm.core.constants import P_REF, Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess import _terms
from lithotherm.models.excess.base import EndMember, Excess

T0 = 1000.0  # K
UNLIKE = Parameter("1", 1.0, required=False, lower=1)

# Each quantity's unit and scale, and its factor in L as a function of p and T.
QUANTITIES: dict[str, tuple[str, float, Callable[[Array, Array], Array]]] = {
    "H": ("J/mol", 1e6, lambda p, T: np.ones_like(T)),
    "S": ("J/(mol K)", 1e3, lambda p, T: -T),
    "Cp": ("J/(mol K)", 1e3, lambda p, T: T - T0 - T * np.log(T / T0)),
    "dCpdT": ("J/(mol K2)", 1.0, lambda p, T: (T0**2 - T**2) / 2 + T0 * T * np.log(T / T0)),
    "d2CpdT2": (
        "J/(mol K3)",
        1e-3,
        lambda p, T: (
            (T - T0) ** 3 / 6 - T * ((T - T0) * (T - 3 * T0) / 4 + T0**2 / 2 * np.log(T / T0))
        ),
    ),
    "V": ("m3/mol", 1e-4, lambda p, T: p),
    "dVdT": ("m3/(mol K)", 1e-7, lambda p, T: p * (T - T0)),
    "dVdP": ("m3/(mol Pa)", 1e-14, lambda p, T: p**2 / 2),
}


def split(name: str) -> tuple[str, _terms.Term] | None:
    """Return the quantity and the term of a parameter, or None if the name is not of that form."""
    quantity, _, label = name.partition("_")
    term = _terms.parse(label)
    return (quantity, term) if term and quantity in QUANTITIES else None


@dataclass(frozen=True)
class _Layout:
    """How a list of parameters makes one polynomial for each quantity."""

    degree: int
    names: dict[str, list[str]]  # by quantity
    expansions: dict[str, Array]  # by quantity: G_ex and the potentials, monomials, parameters


@lru_cache(maxsize=256)
def _layout(parameters: tuple[str, ...], components: int, unlike: int | None) -> _Layout:
    terms: dict[str, dict[str, _terms.Term]] = {}
    for name in parameters:
        if found := split(name):
            terms.setdefault(found[0], {})[name] = found[1]
    degree = max((term.degree for own in terms.values() for term in own.values()), default=1)
    expansions = {
        quantity: np.stack(
            [_terms.expansion(t, components, degree, unlike) for t in own.values()], -1
        )
        for quantity, own in terms.items()
    }
    return _Layout(degree, {quantity: list(own) for quantity, own in terms.items()}, expansions)


class RedlichKister(Excess):
    def parameter(self, name: str) -> Parameter | None:
        if name == "unlike":
            return UNLIKE
        found = split(name)
        return Parameter(*QUANTITIES[found[0]][:2], "mixing", required=False) if found else None

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        remedy = f"Number the components from 1 to {components}, in the order of `components`."
        faults = [
            (name, f"There is no component {max(found[1].subscripts) + 1}. {remedy}")
            for name in p
            if (found := split(name)) and max(found[1].subscripts) >= components
        ]
        if p.get("unlike", 1) not in range(1, components + 1):
            faults.append(("unlike", f"There is no component {p['unlike']:g}. {remedy}"))
        return faults

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return self._sum(P, T, x, p, slice(0, 1))[..., 0]

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return self._sum(P, T, x, p, slice(1, None))

    def _sum(self, P: Array, T: Array, x: Array, p: Parameters, rows: slice) -> Array:
        """Return some of G_ex and the excess potentials, on the last axis."""
        components = x.shape[-1]
        unlike = int(p["unlike"]) - 1 if "unlike" in p else None
        layout = _layout(tuple(p), components, unlike)
        monomials = _terms.monomials(x.reshape(-1, components), layout.degree)
        pressure, temperature = np.ravel(P) - P_REF, np.ravel(T)
        total = np.zeros((components + 1, temperature.size))[rows]
        for quantity, names in layout.names.items():
            polynomials = layout.expansions[quantity][rows] @ [p[name] for name in names]
            total += (polynomials @ monomials) * QUANTITIES[quantity][2](pressure, temperature)
        return total.T.reshape(*x.shape[:-1], len(total))


MODEL = RedlichKister()
