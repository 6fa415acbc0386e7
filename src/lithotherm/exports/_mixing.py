"""Any solution as ideal mixing on its sites plus a polynomial excess, which most programs take.

The polynomial is found by least squares, join by join and then for each three end-members, at
the lowest degree that is exact. So a model that is such a polynomial comes back as it is, and
any other is projected.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement

import numpy as np
from scipy.special import xlogy

from lithotherm.core.constants import GPA, P_REF, Array, R
from lithotherm.core.numerics import lattice
from lithotherm.exports._forms import grid, least_squares
from lithotherm.exports.base import NotHeld
from lithotherm.models.base import Range
from lithotherm.phases import Solution

Functions = Callable[[Array, Array], Sequence[Array]]
_EXACT = 1e-4  # J/mol
_LOWEST_ISOBAR = 100.0  # its weight, so that terms in P do not spoil the solution at 1 bar
_DENSE_FLUID = Range(700, np.inf, 0.2 * GPA, np.inf)  # away from boiling and critical points


@dataclass(frozen=True)
class Term:
    """The product of some mole fractions, times the first less the second to a power."""

    factors: tuple[int, ...]
    power: int = 0

    def __call__(self, x: Array) -> Array:
        first, second, *_ = self.factors
        return x[:, self.factors].prod(axis=1) * (x[:, first] - x[:, second]) ** self.power


@dataclass(frozen=True)
class Polynomial:
    """The multiple of each function of P and T in each term, per mole of formula units."""

    sites: float
    terms: dict[Term, list[float]]
    span: Range
    error: float
    note: str


def enthalpy_entropy_volume(P: Array, T: Array) -> list[Array]:
    """Return the functions of W = WH - T WS + P WV."""
    return [np.ones_like(T), -T, P]


def polynomial(
    solution: Solution,
    degree: int,
    ternary_degree: int,
    functions: Functions = enthalpy_entropy_volume,
    redlich_kister: bool = False,
) -> Polynomial:
    """Return a solution's excess in terms up to these degrees; monomials unless told otherwise."""
    count, span = len(solution.ends), solution.limits
    if any(end.is_fluid for end in solution.ends):
        span &= _DENSE_FLUID
    if span.T_min >= span.T_max or span.P_min > span.P_max:
        raise NotHeld(f"A mixed fluid is projected only above {_DENSE_FLUID.T_min} K and 0.2 GPa.")
    P, T = grid(span, 5, 7)
    found: dict[Term, Array] = {}  # a coefficient for each P and T
    for size, highest in ((2, degree), (3, ternary_degree)):
        for group in combinations(range(count), size):
            x = lattice(size, 20) @ np.eye(count)[list(group)]
            rest = _excess(solution, P, T, x) - sum(np.outer(t(x), w) for t, w in found.items())
            found |= _lowest_exact(group, highest, redlich_kister, x, rest)

    columns = np.transpose(functions(P, T))
    weights = np.where(P.min() == P, _LOWEST_ISOBAR if P.min() == P_REF else 1, 1)[:, None]
    multiples = least_squares(columns * weights, np.transpose(list(found.values())) * weights).T
    multiples[np.abs(multiples) * np.abs(columns).max(axis=0) < _EXACT] = 0
    terms = {
        term: [float(f"{value:.12g}") for value in row]
        for term, row in zip(found, multiples, strict=True)
        if row.any()
    }
    excess = Polynomial(solution.values.get("sites", 1.0), terms, span, 0, "")
    return _with_error(excess, solution, functions)


def _with_error(excess: Polynomial, solution: Solution, functions: Functions) -> Polynomial:
    count = len(solution.ends)
    (P, T), x = grid(excess.span, 9, 7), lattice(count, {2: 50, 3: 30}.get(count, 6))
    columns = np.array(functions(P, T))
    written = sum(np.outer(term(x), row @ columns) for term, row in excess.terms.items())
    errors = np.abs(written - _excess(solution, P, T, x))
    parts = {"At 1 bar": errors[:, P == P_REF]}
    if count > 2:
        parts["In the binaries"] = errors[(x > 0).sum(axis=1) <= 2]
    notes = [
        f"{where}: {np.ceil(part.max() - 100 * _EXACT) + 0:.0f} J/mol."
        for where, part in parts.items()
        if part.size and errors.max() > 1
    ]
    return replace(excess, error=float(errors.max()), note=" ".join(notes))


def _excess(solution: Solution, P: Array, T: Array, x: Array) -> Array:
    """Return G of mixing less that of ideal sites, a row for each composition."""
    ideal = solution.values.get("sites", 1) * R * np.outer(xlogy(x, x).sum(axis=1), T)
    excess = solution.mixing_gibbs(P, T, x[:, None]) - ideal
    if not np.isfinite(excess).all():
        raise NotHeld("Its model has no value in part of its range.")
    return excess


def _lowest_exact(
    group: tuple[int, ...], highest: int, redlich_kister: bool, x: Array, wanted: Array
) -> dict[Term, Array]:
    for extra in range(highest - len(group) + 1):
        if redlich_kister and len(group) == 2:
            terms = [Term(group, power) for power in range(extra + 1)]
        else:
            repeats = combinations_with_replacement(group, extra)
            terms = [Term(tuple(sorted(group + repeated))) for repeated in repeats]
        columns = np.transpose([term(x) for term in terms])
        coefficients = least_squares(columns, wanted)
        if np.abs(columns @ coefficients - wanted).max() < _EXACT:
            break
    return dict(zip(terms, coefficients, strict=True))
