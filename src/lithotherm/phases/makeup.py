"""Compositions as amounts of other compositions."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.phases.phase import Phase
from lithotherm.phases.solution import Solution

Elements = Mapping[str, float]
_ROUNDING = 1e-4  # of formulas such as Al6.66667Si1.33333O12.66667


def in_terms_of(compositions: Sequence[Elements], basis: Sequence[Elements]) -> Array:
    """Return the moles of each member of the basis, a row a composition; NaN if none will do."""
    elements = sorted({element for one in (*compositions, *basis) for element in one})

    def counts(formulas: Sequence[Elements]) -> Array:
        table = [[one.get(element, 0.0) for element in elements] for one in formulas]
        return np.reshape(table, (len(formulas), len(elements)))

    wanted, given = counts(compositions), counts(basis)
    moles = (wanted @ np.linalg.pinv(given)).round(12)
    exact = np.abs(moles @ given - wanted).max(axis=1, initial=0) < _ROUNDING
    return np.where(exact[:, None], moles, np.nan)


def members(phase: Phase | Solution) -> tuple[Phase, ...]:
    """Return the end-members of a solution, or a pure phase alone."""
    return phase.ends if isinstance(phase, Solution) else (phase,)


def makeup(phase: Phase | Solution, host: Solution) -> Array:
    """Return each of a phase's `members` in moles of a solution's components."""
    return in_terms_of([end.elements for end in members(phase)], [e.elements for e in host.ends])
