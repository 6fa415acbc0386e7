"""The rules of estimation of Helgeson et al. (1978). Equation numbers are theirs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lithotherm.core.chemistry import in_terms_of, total
from lithotherm.core.constants import CALORIE, Array
from lithotherm.estimation import minerals
from lithotherm.estimation.minerals import Composition, Mineral
from lithotherm.phases.stoichiometry import TRACE

QUANTITIES = ("entropy", "volume", "heat_capacity", "gibbs", "enthalpy")
_ENTROPY_PER_VOLUME = 0.6 * CALORIE / 1e-6  # J/(K m3), in eq. 55
_FERROUS = "FeO"
_FERROUS_ENTROPY = -2 * CALORIE  # J/K for each mole of it, in eqs 73-75

Recipe = Mapping[Mineral, float]  # moles of minerals and oxides that add up to a formula


@dataclass(frozen=True)
class Estimate:
    """A value in SI (for Cp, one at each node), its rule, and what it was built from."""

    quantity: str
    rule: str
    value: Array
    basis: str


def estimates(
    target: Mineral, quantity: str, references: Sequence[Mineral], analogue: Recipe | None = None
) -> list[Estimate]:
    """Return what each rule that applies gives for one quantity.

    Without an `analogue`, the nearest reference of the target's class is taken. The target's
    own volume, if known, refines its entropy. A reference of its composition is never used.
    """
    others = [r for r in references if quantity in r.measured and not _same(r, target)]
    kin = [r for r in others if r.structure == target.structure]
    if quantity == "gibbs":
        return list(_gibbs(target, kin, others, analogue))
    if quantity == "enthalpy":
        candidates = [analogue] if analogue else _analogues(target, kin)
        return [e for parts in candidates if (e := cation_exchange(target, parts))][:1]
    found: list[Estimate] = []
    if recipe := balanced(target.composition, {}):
        found += _from_oxides(target, quantity, recipe)
    analogue = analogue or next(iter(_analogues(target, kin)), None)
    if analogue and (recipe := balanced(target.composition, analogue)):
        found.append(_from_analogue(target, quantity, recipe))
    return found


def balanced(composition: Composition, analogue: Recipe) -> Recipe | None:
    """Return an analogue plus the oxides that make it up to a composition; None if none do."""
    oxides = minerals.oxides()
    difference = _difference(composition, analogue)
    (moles,) = in_terms_of([difference], [oxide.composition for oxide in oxides])
    if np.isnan(moles).any():
        return None
    added = {oxide: float(n) for oxide, n in zip(oxides, moles, strict=True) if abs(n) > TRACE}
    return {**analogue, **added}


def formula_groups(composition: Composition, members: Sequence[Mineral]) -> Array | None:
    """Return G as a sum over formula groups that have one value in all the members (eq. 217).

    With more members than groups, the values are those of least squares in G per atom. Returns
    None if the members do not fix the sum.
    """
    per_atom = [total([(member.composition, 1 / member.atoms)]) for member in members]
    (weights,) = in_terms_of([composition], per_atom)
    if not members or np.isnan(weights).any():
        return None
    return weights @ np.array([member.values["gibbs"] / member.atoms for member in members])


def cation_exchange(target: Mineral, analogue: Recipe) -> Estimate | None:
    """Return H of a silicate that differs from its analogue by cations alone (eqs 220 and 221)."""
    exchanges = minerals.table("exchanges.csv")
    vectors = [{row["gained"]: 1.0, row["lost"]: -1.0} for row in exchanges]
    (moles,) = in_terms_of([_difference(target.composition, analogue)], vectors)
    tetrahedral = sum(n * mineral.tetrahedral_atoms for mineral, n in analogue.items())
    if np.isnan(moles).any() or np.abs(moles).max() < TRACE or np.isnan(tetrahedral):
        return None
    ratio = tetrahedral / (target.composition["O"] - target.composition.get("H", 0))
    each = [
        float(row["intercept_cal_per_mol"]) + ratio * float(row["slope_cal_per_mol"])
        for row in exchanges
    ]
    value = _sum(analogue, "enthalpy") + CALORIE * moles @ each
    return Estimate("enthalpy", "cation exchange", value, _written(analogue))


def _from_oxides(target: Mineral, quantity: str, recipe: Recipe) -> Iterator[Estimate]:
    """Yield the plain sum (eqs 58 and 78), and the entropy corrected for volume (eq. 55)."""
    value = _sum(recipe, quantity) + (_ferrous(recipe) if quantity == "entropy" else 0)
    yield Estimate(quantity, "oxide sum", value, _written(recipe))
    if quantity == "entropy" and "volume" in target.values:
        value = value + _ENTROPY_PER_VOLUME * (target.values["volume"] - _sum(recipe, "volume"))
        yield Estimate(quantity, "oxide sum and volume", value, _written(recipe))


def _from_analogue(target: Mineral, quantity: str, recipe: Recipe) -> Estimate:
    """Take no change in V or Cp (eq. 80) in the reaction, and S by eqs 62 and 75."""
    value, rule = _sum(recipe, quantity), "analogue"
    if quantity == "entropy":
        if "volume" in target.values:
            value = value * (1 + target.values["volume"] / _sum(recipe, "volume")) / 2
            rule = "analogue and volume"
        value = value + _ferrous(recipe)
    return Estimate(quantity, rule, value, _written(recipe))


def _gibbs(
    target: Mineral, kin: Sequence[Mineral], others: Sequence[Mineral], analogue: Recipe | None
) -> Iterator[Estimate]:
    if analogue and balanced(target.composition, analogue) == analogue:
        yield Estimate("gibbs", "polysome", _sum(analogue, "gibbs"), _written(analogue))
    for rule, members in (("formula groups", kin), ("formula groups, all classes", others)):
        if (value := formula_groups(target.composition, members)) is not None:
            yield Estimate("gibbs", rule, value, f"{len(members)} minerals")


def _analogues(target: Mineral, kin: Sequence[Mineral]) -> list[Recipe]:
    """Return each relative, scaled to the target's oxygen; first those that need least oxide."""
    cost = {}
    for relative in kin if "O" in target.composition else ():
        moles = _framework_oxygen(target) / _framework_oxygen(relative)
        if recipe := balanced(target.composition, {relative: moles}):
            moved = sum(abs(n) * part.atoms for part, n in recipe.items() if part is not relative)
            cost[relative, moles] = round(moved, 6)
    return [{relative: moles} for relative, moles in sorted(cost, key=cost.__getitem__)]


def _framework_oxygen(mineral: Mineral) -> float:
    return mineral.composition["O"] - mineral.composition.get(minerals.ZEOLITIC, 0)


def _same(one: Mineral, other: Mineral) -> bool:
    change = total([(one.composition, 1 / one.atoms), (other.composition, -1 / other.atoms)])
    return max(map(abs, change.values())) < 1e-9


def _difference(composition: Composition, analogue: Recipe) -> Composition:
    return total([(composition, 1), *((part.composition, -n) for part, n in analogue.items())])


def _sum(recipe: Recipe, quantity: str) -> Array:
    return np.asarray(sum(n * part.values[quantity] for part, n in recipe.items()))


def _ferrous(recipe: Recipe) -> float:
    return _FERROUS_ENTROPY * sum(n for part, n in recipe.items() if part.name == _FERROUS)


def _written(recipe: Recipe) -> str:
    terms = (
        f"{'-' if n < 0 else '+'} {f'{abs(n):.4g} '.removeprefix('1 ')}{part.name}"
        for part, n in recipe.items()
    )
    return " ".join(terms).removeprefix("+ ")
