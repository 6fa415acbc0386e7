"""The linear algebra of formulas: which phases make up what, and the reactions among them."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.phases import Phase
from lithotherm.phases.equation import Stoichiometry

TRACE = 1e-9  # moles that count as none


def matrix(formulas: Iterable[Mapping[str, float]]) -> Array:
    """Return the moles of each element (a row) in each formula (a column)."""
    given = list(formulas)
    elements = sorted({element for formula in given for element in formula})
    return np.array([[formula.get(element, 0.0) for formula in given] for element in elements])


def amounts(target: Mapping[str, float], parts: Sequence[Mapping[str, float]]) -> Array | None:
    """Return the moles, of either sign, of the parts that add up to a formula; None if none do."""
    columns = matrix([*parts, target])
    moles = np.linalg.lstsq(columns[:, :-1], columns[:, -1], rcond=None)[0]
    return moles if np.allclose(columns[:, :-1] @ moles, columns[:, -1], atol=1e-6) else None


def independent_reactions(phases: Sequence[Phase]) -> list[Stoichiometry]:
    """Return the reactions that make each phase, where it can be, from those before it."""
    basis: list[Phase] = []
    reactions = []
    for phase in phases:
        moles = amounts(phase.elements, [other.elements for other in basis]) if basis else None
        if moles is None:
            basis.append(phase)
        else:
            reactants = {other.name: -n for other, n in zip(basis, moles, strict=True)}
            reactions.append(whole_numbers(reactants | {phase.name: 1.0}))
    return reactions


def whole_numbers(moles: Mapping[str, float]) -> Stoichiometry:
    """Return a reaction without its idle phases, in the smallest whole numbers if it has any."""
    active = {name: float(n) for name, n in moles.items() if abs(n) > TRACE}
    ratios = {name: Fraction(n).limit_denominator(1000) for name, n in active.items()}
    if any(abs(ratios[name] - n) > TRACE for name, n in active.items()):
        return active
    factor = Fraction(
        lcm(*(ratio.denominator for ratio in ratios.values())),
        gcd(*(ratio.numerator for ratio in ratios.values())) or 1,
    )
    return {name: float(ratio * factor) for name, ratio in ratios.items()}
