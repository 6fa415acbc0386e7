"""The linear algebra of formulas: compositions as amounts of other compositions."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from lithotherm.core.constants import Array

Elements = Mapping[str, float]

# Moles of an element by which a balance may fail. Formulas are printed with thirds rounded, as in
# mullite's Al6.66667Si1.33333O12.66667, which misses Al2O3-SiO2 by 5e-6, and a reaction may take
# several formula units. No real difference between two formulas is this small.
BALANCE_TOLERANCE = 1e-4
_DEPENDENT = 1e-10  # a singular value that is rounding error beside the largest
_INDEPENDENT = 1e-9  # moles by which a column must differ from any sum of others
_DECIMALS = 12  # of the moles, so that an idle member of the basis gets exactly none


def elements_of(formulas: Iterable[Elements]) -> list[str]:
    """Return the elements that the formulas name, in alphabetical order."""
    return sorted({element for formula in formulas for element in formula})


def composition_matrix(formulas: Iterable[Mapping[str, float]], elements: Sequence[str]) -> Array:
    """Return the moles of each of these elements (a column) in each formula (a row)."""
    rows = [[formula.get(element, 0.0) for element in elements] for formula in formulas]
    return np.array(rows, dtype=float).reshape(len(rows), len(elements))


def total(terms: Iterable[tuple[Elements, float]]) -> dict[str, float]:
    """Return the sum of some compositions, each times its moles."""
    summed: dict[str, float] = {}
    for composition, moles in terms:
        for element, count in composition.items():
            summed[element] = summed.get(element, 0) + moles * count
    return summed


def rank(formulas: Sequence[Elements]) -> int:
    """Return how many of the formulas are independent."""
    matrix = composition_matrix(formulas, elements_of(formulas))
    return int(np.linalg.matrix_rank(matrix, rtol=_DEPENDENT)) if matrix.size else 0


def in_terms_of(compositions: Sequence[Elements], basis: Sequence[Elements]) -> Array:
    """Return the moles, of either sign, of each member of the basis, a row a composition.

    A row is NaN if no moles balance every element within `BALANCE_TOLERANCE`. Where the members
    depend on each other, the moles are those with the least sum of squares. An empty basis gives
    empty rows, which cannot show NaN.
    """
    elements = elements_of([*compositions, *basis])
    return rows_in_terms_of(
        composition_matrix(compositions, elements), composition_matrix(basis, elements)
    )


def rows_in_terms_of(compositions: Array, basis: Array) -> Array:
    """Return `in_terms_of` for two composition matrices; stacks of matrices broadcast."""
    moles = (compositions @ np.linalg.pinv(basis, rcond=_DEPENDENT)).round(_DECIMALS)
    misfit = np.abs(moles @ basis - compositions).max(axis=-1, keepdims=True, initial=0)
    return np.where(misfit < BALANCE_TOLERANCE, moles, np.nan)


def independent_columns(matrix: Array, order: Iterable[int]) -> list[int]:
    """Return the first components, in this order, whose balance implies that of all the others."""
    kept, rest = [], np.asarray(matrix, dtype=float)
    for column in order:
        own = rest[:, column]
        if (square := own @ own) > _INDEPENDENT**2:
            kept.append(int(column))
            rest = rest - own[:, None] * (own @ rest / square)
    return kept


def independent_rows(matrix: Array) -> list[int]:
    """Return the rows that are not sums of those before them, whatever their scale."""
    largest = np.abs(matrix).max(axis=1, initial=1e-300)
    return independent_columns(matrix.T / largest, range(len(matrix)))
