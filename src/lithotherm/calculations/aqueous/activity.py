"""Activity diagrams: which mineral is stable in water, as two activities vary.

One element, such as Al, stays in the minerals. Each boundary is then the straight line
log K = sum of n log a of a reaction that conserves it. The activity of water is 1.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lithotherm.calculations.aqueous import aqueous
from lithotherm.calculations.aqueous.aqueous import LN_10, Species
from lithotherm.core.chemistry import in_terms_of, rank
from lithotherm.core.constants import Array, R
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.phases import fluid, stoichiometry

Span = tuple[float, float]


@dataclass(frozen=True)
class ActivityDiagram:
    """`fields` holds the corners of each stable mineral's field, as rows of (x, y).

    A mineral that forms from the solution alone has a line of `saturation` instead: it is
    supersaturated where a + b x + c y > 0.
    """

    fields: dict[str, Array]
    saturation: dict[str, Array]


def activity_diagram(
    dataset: Dataset,
    minerals: Sequence[str],
    x: tuple[str, Span],
    y: tuple[str, Span],
    P: float | None,
    T: float,
    fixed: Mapping[str, float] | None = None,
) -> ActivityDiagram:
    """Return the fields of some minerals; each axis is a species and the span of its log activity.

    An ion of charge z stands for a(ion) / a(H+)^z, and a gas for its fugacity in bar. `fixed`
    gives other log activities: 0 for a mineral that saturates the solution.
    """
    levels = {fluid.WATER: 0.0, **(fixed or {})}
    basis = [aqueous.species(dataset, name) for name in (x[0], y[0], *levels)]
    solids = [aqueous.species(dataset, name) for name in minerals]
    state = aqueous.state(P, T)
    energies = {s: float(s.gibbs(*state)) / (R * T * LN_10) for s in (*basis, *solids)}
    if np.isnan(list(energies.values())).any():
        raise InputError(
            f"The solutes have no value at {T:g} K and this pressure. "
            "Choose a pressure, up to 5 kbar, at which water is dense."
        )
    aqueous.flag(dataset, energies, *state, np.zeros(()))
    # Chemical potentials over RT ln 10, as planes: a constant, and the slopes along x and y.
    potentials = np.zeros((len(basis), 3))
    potentials[:, 0] = np.add([energies[s] for s in basis], [0, 0, *levels.values()])
    potentials[:2, 1:] = np.eye(2)
    planes, saturation = {}, {}
    for solid, (moles, conserved) in zip(solids, _recipes(solids, basis), strict=True):
        affinity = moles @ potentials - [energies[solid], 0, 0]
        if conserved:
            planes[solid.name] = affinity / conserved
        else:
            saturation[solid.name] = affinity
    frame = np.array([(x[1][i], y[1][j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))], dtype=float)
    fields = {}
    for name, plane in planes.items():
        corners = frame
        for rival in planes.values():
            corners = _clipped(corners, plane - rival)
        if len(corners) > 2:
            fields[name] = corners
    return ActivityDiagram(fields, saturation)


def _recipes(solids: Sequence[Species], basis: Sequence[Species]) -> list[tuple[Array, float]]:
    """Return each mineral's moles of the basis, and of the first mineral that the basis lacks."""
    parts = [{**s.elements, "H": s.elements.get("H", 0) - s.charge} for s in basis]
    if rank(parts) < len(parts):
        listed = ", ".join(s.name for s in basis)
        raise InputError(f"The activities of {listed} are not independent. Leave one out.")
    formulas = [solid.elements for solid in solids]
    in_basis = in_terms_of(formulas, parts)
    others = [s for s, moles in zip(solids, in_basis, strict=True) if np.isnan(moles).any()]
    parts.append(dict(others[0].elements) if others else {})
    recipes = []
    for solid, moles in zip(solids, in_terms_of(formulas, parts), strict=True):
        if np.isnan(moles).any() or moles[-1] < -stoichiometry.TRACE:
            raise InputError(
                f"{solid.name} cannot be made from {others[0].name} and "
                f"{', '.join(s.name for s in basis)}. Fix another activity, or leave it out."
            )
        recipes.append((moles[:-1], moles[-1] * (solid in others)))
    return recipes


def _clipped(corners: Array, line: Array) -> Array:
    """Return the part of a convex polygon where a + b x + c y is not negative."""
    heights, kept = line[0] + corners @ line[1:], []
    for here in range(len(corners)):
        last = here - 1
        if heights[last] * heights[here] < 0:
            share = heights[last] / (heights[last] - heights[here])
            kept.append(corners[last] + share * (corners[here] - corners[last]))
        if heights[here] >= 0:
            kept.append(corners[here])
    return np.reshape(kept, (-1, 2))
