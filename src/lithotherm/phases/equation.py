"""Reactions as text: "2 diaspore = corundum + H2O"."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from lithotherm.core.errors import InputError
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.terms import plain

Stoichiometry = dict[str, float]  # moles by phase name: products positive, reactants negative

MAX_CHARACTERS = 1000
_ARROW = re.compile(r"<?(?:={1,2}|[-–—−]{1,2}(?=>))>?|[→⟶↔⟷⇌⇋⇄⇆⇔⇒]")
_TERM = re.compile(r"(?:([0-9]+/[1-9][0-9]*|[0-9]*[.,]?[0-9]+(?:e-[0-9]{1,2})?)\s*[*×·]?\s*)?(.*)")
_BALANCE = 1e-3  # moles of an element


def split(text: str) -> Stoichiometry:
    """Return the coefficients of the names as written, without looking them up."""
    return dict(_split(text))


@lru_cache(maxsize=2**12)
def _split(text: str) -> Stoichiometry:
    sides = _ARROW.split(_short(text))
    if len(sides) != 2 or not all(map(str.strip, sides)):
        raise InputError(f'"{text}" is not a reaction. Write it as "a + 2 b = c".')
    moles: Stoichiometry = defaultdict(float)
    for sign, side in zip((-1, 1), sides, strict=True):
        for name, count in assemblage(side).items():
            moles[name] += sign * count
    return dict(moles)


def assemblage(text: str) -> Stoichiometry:
    """Return the coefficients of the names in one side of a reaction."""
    moles: Stoichiometry = defaultdict(float)
    for term in plain(_short(text)).split("+"):
        match = _TERM.fullmatch(" ".join(term.split()))
        if not match or not match[2]:
            raise InputError(f'"{text.strip()}" lacks a phase. Write it as "a + 2 b".')
        count = Fraction(match[1].replace(",", ".")) if match[1] else 1
        if not 0 < count < 1e9:
            raise InputError(f'"{term.strip()}" needs a coefficient above 0 and below 1e9.')
        moles[match[2]] += float(count)
    return dict(moles)


def parse(text: str, phases: PhaseSet) -> Stoichiometry:
    """Return a balanced reaction among pure phases, under their own names."""
    moles: Stoichiometry = defaultdict(float)
    excess: dict[str, float] = defaultdict(float)
    written = split(text)
    phases.each(written)  # so that all the unknown names are reported together
    for name, count in written.items():
        phase = phases.pure_phase(name)
        moles[phase.name] += count
        for element, atoms in phase.elements.items():
            excess[element] += count * atoms
    changed = {name: count for name, count in moles.items() if abs(count) > 1e-12}
    if not changed:
        raise InputError(f'"{text}" has the same phases on both sides.')
    tolerance = _BALANCE * min(1, max(map(abs, changed.values())))
    unbalanced = [f"{n:+.4g} {element}" for element, n in excess.items() if abs(n) > tolerance]
    if unbalanced or min(changed.values()) > 0 or max(changed.values()) < 0:
        formulas = ", ".join(f"{name} is {phases.pure[name].formula}" for name in changed)
        raise InputError(
            f'"{text}" does not balance: the right side has {", ".join(unbalanced)}. '
            f"Here {formulas}."
        )
    return changed


def write(moles: Mapping[str, float]) -> str:
    """Return the text of a reaction."""

    def side(sign: int) -> str:
        terms = ((name, sign * n) for name, n in moles.items() if sign * n > 0)
        return " + ".join(name if n == 1 else f"{n:.10g} {name}" for name, n in terms)

    return f"{side(-1)} = {side(1)}"


def canonical(text: str) -> str:
    """Return one text for a reaction in any order, direction and scale; names stay as written."""
    return canonical_form(text)[0]


def canonical_form(text: str) -> tuple[str, float]:
    """Return `canonical`, and the factor that gives `text` from it: negative if it is reversed.

    The phases are in alphabetical order, with one mole of the first on the left.
    """
    moles = {name: count for name, count in sorted(split(text).items()) if count}
    factor = -next(iter(moles.values()), -1.0)
    # Five digits, so that 0.333333 and 1/3 agree.
    return write({name: float(f"{n / factor:.5g}") for name, n in moles.items()}), factor


def _short(text: str) -> str:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f'"{text[:40]}..." exceeds the limit of {MAX_CHARACTERS} characters.')
    return text
