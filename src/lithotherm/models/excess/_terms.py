"""The terms of the extended Redlich-Kister series, as polynomials in the mole fractions.

Notation of Scanlon (1988), Tables 1-3. A term such as A12, C123b or E1234bb has a letter for its
degree (A is 2), subscripts i, j, k, l, ... that number components from 1, and one superscript
(a is 0) for each of k, l, ...:

    x_i x_j (x_i - x_j)^n                                          two subscripts
    x_i x_j x_k ... (x_j + x_k + ...)^m (x_j - x_k)^nk (x_j - x_l)^nl ...    more

with n or m making up the degree. Above nine components, dots part the subscripts: A1.10.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np

from lithotherm.core.constants import Array, IntArray

_NAME = re.compile(r"([A-Z])([1-9]\d*(?:\.[1-9]\d*)+|[1-9]{2,})([a-z]*)")


@dataclass(frozen=True)
class Term:
    """`subscripts` count from 0; `power` is n of a binary term and m of any other."""

    subscripts: tuple[int, ...]
    power: int
    superscripts: tuple[int, ...] = ()

    @property
    def degree(self) -> int:
        return len(self.subscripts) + self.power + sum(self.superscripts)

    def factors(self, components: int, unlike: int | None = None) -> list[Array]:
        """Return the linear forms in x whose product is the term.

        In a binary term of the `unlike` component, all the others stand in for its partner
        inside the bracket, which is the Toop-Muggianu interpolation (Scanlon 1988, eq. 119).
        """
        x = np.eye(components)
        i, j, *rest = self.subscripts
        factors = [x[k] for k in self.subscripts]
        if not rest:
            toop = {i: 2 * x[i] - 1, j: 1 - 2 * x[j]}
            return factors + [toop[unlike] if unlike in toop else x[i] - x[j]] * self.power
        factors += [x[[j, *rest]].sum(axis=0)] * self.power
        for k, power in zip(rest, self.superscripts, strict=True):
            factors += [x[j] - x[k]] * power
        return factors


@cache
def parse(name: str) -> Term | None:
    """Return the term of a name such as C123b, or None if there is no such term."""
    match = _NAME.fullmatch(name)
    if not match:
        return None
    letter, digits, letters = match.groups()
    subscripts = tuple(int(k) - 1 for k in (digits.split(".") if "." in digits else digits))
    superscripts = tuple(ord(s) - ord("a") for s in letters)
    power = ord(letter) - ord("A") + 2 - len(subscripts) - sum(superscripts)
    if power < 0 or len(set(subscripts)) != len(subscripts) or len(letters) != len(subscripts) - 2:
        return None
    return Term(subscripts, power, superscripts)


def series(subscripts: str, last: str = "F") -> list[str]:
    """Return the names of all terms with these subscripts, such as "123", up to a letter."""
    letters = [chr(code) for code in range(ord("A"), ord(last) + 1)]
    superscripts = list(product(map(str.lower, letters), repeat=len(subscripts) - 2))
    names = (letter + subscripts + "".join(s) for letter in letters for s in superscripts)
    return [name for name in names if parse(name)]


@cache
def exponents(components: int, degree: int) -> IntArray:
    """Return the powers of x in each monomial of one degree, a row a monomial."""
    choices = combinations_with_replacement(range(components), degree)
    return np.array([np.bincount(choice, minlength=components) for choice in choices])


def monomials(x: Array, degree: int) -> Array:
    """Return the monomials of `exponents`, on the first axis, at x (points by components)."""
    powers = np.empty((degree + 1, *x.T.shape))
    powers[0] = 1
    for n in range(degree):
        powers[n + 1] = powers[n] * x.T
    first, *others = exponents(x.shape[1], degree).T
    values = powers[first, 0]
    for component, power in enumerate(others, 1):
        values *= powers[power, component]
    return values


def expand(factors: Iterable[Array], components: int, degree: int) -> Array:
    """Return a product of linear forms as coefficients of the monomials of `exponents`.

    The sum of the mole fractions, which is 1, makes up the degree.
    """
    forms = list(factors)
    polynomial: dict[tuple[int, ...], float] = {(0,) * components: 1.0}
    for form in forms + [np.ones(components)] * (degree - len(forms)):
        grown: dict[tuple[int, ...], float] = defaultdict(float)
        for (key, value), k in product(polynomial.items(), np.flatnonzero(form).tolist()):
            grown[(*key[:k], key[k] + 1, *key[k + 1 :])] += value * form[k]
        polynomial = grown
    return np.array([polynomial.get(tuple(key), 0.0) for key in exponents(components, degree)])


@cache
def expansion(term: Term, components: int, degree: int, unlike: int | None) -> Array:
    """Return the term, then its partial molar quantity for each component, as rows of `expand`.

    For a term f of degree d that quantity is df/dx_i - (d - 1) f.
    """
    factors = term.factors(components, unlike)
    whole = expand(factors, components, degree)
    without = [
        expand(factors[:k] + factors[k + 1 :], components, degree) for k in range(len(factors))
    ]
    return np.vstack([whole, np.transpose(factors) @ without - (term.degree - 1) * whole])


def _table(names: Sequence[str], unlike: int | None = None) -> Array:
    terms = [term for term in map(parse, names) if term]
    degree = max(term.degree for term in terms)
    return np.transpose([expand(term.factors(3, unlike), 3, degree) for term in terms])


def toop_matrix(last: str = "F") -> Array:
    """Return Scanlon's MTOOP (Table 27): the ternary terms that Toop-Muggianu adds.

    Component 1 is the unlike one. The columns are B, C, ... of the binary 21 and then of 31, and
    the rows are `series("123")`.
    """
    binaries = series("21", last)[1:] + series("31", last)[1:]
    added = _table(binaries, unlike=0) - _table(binaries)
    return np.linalg.lstsq(_table(series("123", last)), added, rcond=None)[0]


def rotation_matrix(last: str = "F") -> Array:
    """Return Scanlon's CNN (Table 28), which turns ternary coefficients of order 123 into 312."""
    return np.linalg.lstsq(_table(series("312", last)), _table(series("123", last)), rcond=None)[0]
