"""Which phases make up which, and the reactions among them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from lithotherm.core.chemistry import in_terms_of
from lithotherm.core.constants import Array
from lithotherm.phases import Phase, Solution
from lithotherm.phases.equation import Stoichiometry

TRACE = 1e-9  # moles that count as none


def in_components_of(phase: Phase | Solution, solution: Solution) -> Array:
    """Return a phase's end-members, a row each, in moles of a solution's components.

    A row is NaN if the components cannot make that end-member.
    """
    return in_terms_of([end.elements for end in phase.ends], [e.elements for e in solution.ends])


def independent_reactions(phases: Sequence[Phase]) -> list[Stoichiometry]:
    """Return the reactions that make each phase, where it can be, from those before it."""
    basis: list[Phase] = []
    reactions = []
    for phase in phases:
        (moles,) = in_terms_of([phase.elements], [other.elements for other in basis])
        if not basis or np.isnan(moles).any():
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
