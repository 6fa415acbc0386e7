"""Solids after Holland and Powell (2011), J. Metamorph. Geol. 29, 333-383.

G is the sum of a heat-capacity polynomial at 1 bar, the modified Tait equation with a thermal
pressure, and optional Landau and Bragg-Williams terms for ordering.
"""

import numpy as np

from lithotherm.core.constants import GPA, Array
from lithotherm.models.base import Model, Parameters, Range
from lithotherm.models.pure.holland_powell import _bragg_williams, _hp_thermal, _landau, _tait
from lithotherm.models.pure.holland_powell._bragg_williams import BraggWilliams
from lithotherm.models.pure.holland_powell._landau import Landau
from lithotherm.models.pure.holland_powell._tait import Tait

_TRANSITIONS = {"Landau": _landau.PARAMETERS, "Bragg-Williams": _bragg_williams.PARAMETERS}


class HollandPowell(Model):
    """G, S, V and Cp in closed form, with ordering at equilibrium unless it is held."""

    parameters = (
        _hp_thermal.PARAMETERS | _tait.PARAMETERS | _landau.PARAMETERS | _bragg_williams.PARAMETERS
    )
    limits = Range(273.15, 2000, 0, 30 * GPA)
    stacks = True

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        return [
            (name, f"A {term} term needs all of {', '.join(names)}. Give {name}, or none of them.")
            for term, names in _TRANSITIONS.items()
            if any(name in p for name in names)
            for name in names
            if name not in p
        ]

    def can_hold_order(self, p: Parameters) -> bool:
        return "landau_Tc" in p or "bw_H" in p

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return sum((term.gibbs() for term in _terms(P, T, p)), _hp_thermal.gibbs(T, p))

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return sum((term.entropy() for term in _terms(P, T, p)), _hp_thermal.entropy(T, p))

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        lattice, *ordering = _terms(P, T, p)
        return sum((term.volume() for term in ordering), lattice.volume())

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        at_1_bar = _hp_thermal.heat_capacity(T, p)
        return sum((term.heat_capacity() for term in _terms(P, T, p)), at_1_bar)

    def order_parameter(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return Q of the Landau or else the Bragg-Williams term; NaN if there is neither."""
        if "landau_Tc" in p:
            return np.sqrt(Landau(P, T, p).Q2)
        return BraggWilliams(P, T, p).Q if "bw_H" in p else np.full(np.shape(P), np.nan)


def _terms(P: Array, T: Array, p: Parameters) -> list[Tait | Landau | BraggWilliams]:
    terms: list[Tait | Landau | BraggWilliams] = [Tait(P, T, p)]
    if "landau_Tc" in p:
        terms.append(Landau(P, T, p))
    if "bw_H" in p and p.get("order") != 1:  # the term counts from full order
        terms.append(BraggWilliams(P, T, p))
    return terms


MODEL = HollandPowell()
