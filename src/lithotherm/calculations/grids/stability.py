"""The stable assemblages of pure phases across a plane, and the reactions that bound them.

A basis is a set of phases from which every other can be made. It is stable where no other phase
lies below it, that is, where every affinity is positive.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np
from scipy.optimize import linprog

from lithotherm.calculations.grids.curves import Curve, trace
from lithotherm.calculations.grids.plane import Energies
from lithotherm.core.chemistry import composition_matrix, elements_of, rows_in_terms_of
from lithotherm.core.constants import Array, IntArray
from lithotherm.core.errors import InputError
from lithotherm.phases import stoichiometry
from lithotherm.phases.equation import Stoichiometry

MOST_BASES = 50_000
_ABSENT = 1e9  # J/mol: the G of a phase whose model has no value
_SLACK = 1e-4  # J/mol
_NUDGE = 1e-5  # moles


@dataclass(frozen=True)
class Fields:
    """The assemblages of one composition that are stable somewhere, and their maps of G."""

    assemblages: list[Stoichiometry]
    gibbs: Array  # [assemblage, y, x]; huge where a model has no value
    boundaries: list[Curve]
    margins: list[Array]  # for each boundary, a map that is positive where it may be stable

    @property
    def stable(self) -> IntArray:
        """The number of the stable assemblage at each node; -1 where none can be computed."""
        return np.where(self.gibbs.min(axis=0) < _ABSENT / 1e3, self.gibbs.argmin(axis=0), -1)


class _System:
    """The formulas of some phases, and their G at each node, as [phase, node]."""

    def __init__(self, energies: Energies, names: Sequence[str]) -> None:
        self.names = list(names)
        pure = energies.dataset.phase_set.pure
        self.formulas = [pure[name].elements for name in names]
        self.matrix = composition_matrix(self.formulas, elements_of(self.formulas))
        self.rank = int(np.linalg.matrix_rank(self.matrix))
        maps = np.nan_to_num([energies.gibbs(name) for name in names], nan=_ABSENT, posinf=_ABSENT)
        self.shape, self.gibbs = maps.shape[1:], maps.reshape(len(names), -1)

    def recipes(self, basis: Sequence[int]) -> Array:
        """Return the moles of each phase of the basis (a column) that make each phase (a row)."""
        return rows_in_terms_of(self.matrix, self.matrix[list(basis)])

    def affinities(self, basis: Sequence[int]) -> Array:
        return self.gibbs - self.recipes(basis) @ self.gibbs[list(basis)]

    def is_ever_stable(self, basis: Sequence[int]) -> bool:
        own, nodes = self.gibbs[list(basis)], np.arange(self.gibbs.shape[1])
        for gibbs, recipe in zip(self.gibbs, self.recipes(basis), strict=True):
            if not (holds := gibbs[nodes] - recipe @ own > -_SLACK).all():
                own, nodes = own[:, holds], nodes[holds]
        return bool(nodes.size)


def fields(energies: Energies, bulk: Mapping[str, float], names: Sequence[str]) -> Fields:
    """Return the stability fields of a composition, given by its elements, among these phases."""
    system = _System(energies, names)
    assemblages = _stable_assemblages(system, bulk)
    maps = np.nan_to_num([energies.change(one) for one in assemblages], nan=_ABSENT)
    boundaries, margins = [], []
    lowest = maps.min(axis=0)
    # Only an assemblage that comes within a few cells' change of the lowest can bound another.
    steps = [np.hypot(*np.gradient(one - lowest)) for one in maps]
    near = [one - lowest <= 4 * step for one, step in zip(maps, steps, strict=True)]
    for i, j in combinations(range(len(maps)), 2):
        if not (near[i] & near[j]).any():
            continue
        rivals = np.delete(maps, [i, j], axis=0) - (maps[i] + maps[j]) / 2
        one, other = assemblages[i], assemblages[j]
        moles = {name: other.get(name, 0) - one.get(name, 0) for name in {**one, **other}}
        curve = trace(energies, stoichiometry.whole_numbers(moles), _least(energies, [rivals]))
        if curve.lines:
            boundaries.append(curve)
            margins.append(rivals.min(axis=0, initial=_ABSENT))
    return Fields(assemblages, maps, boundaries, margins)


def _stable_assemblages(system: _System, bulk: Mapping[str, float]) -> list[Stoichiometry]:
    """Solve a linear programme at one node, strike off all that its basis holds, and repeat."""
    formulas = [*system.formulas, bulk]
    columns = composition_matrix(formulas, elements_of(formulas)).T
    parts, target = columns[:, :-1], columns[:, -1]
    if not linprog(np.zeros(parts.shape[1]), A_eq=parts, b_eq=target).success:
        raise InputError(f"Its composition cannot be made from {', '.join(system.names)}.")
    # A little of every phase, so that the answer is always a whole basis.
    nudged = target + _NUDGE * parts @ np.sqrt(np.arange(2, parts.shape[1] + 2))
    found: dict[frozenset[str], Stoichiometry] = {}
    pending = np.isfinite(system.gibbs[0])
    while pending.any():
        node = pending.argmax()
        basis = np.flatnonzero(linprog(system.gibbs[:, node], A_eq=parts, b_eq=nudged).x > 0)
        pending &= (system.affinities(basis.tolist()) < -_SLACK).any(axis=0)
        pending[node] = False
        moles = rows_in_terms_of(target, parts.T[basis])
        present = {system.names[k]: float(n) for k, n in zip(basis, moles, strict=True) if n > 1e-9}
        found.setdefault(frozenset(present), present)
    return list(found.values())


def stable_reactions(
    energies: Energies, names: Sequence[str], excess: Sequence[str] = ()
) -> list[tuple[Curve, Array]]:
    """Return each reaction that is stable for some composition that holds the `excess` phases.

    With each comes a map that is positive where it may be stable.
    """
    system = _System(energies, names)
    always = [system.names.index(name) for name in excess]
    others = [k for k in range(len(names)) if k not in always]
    if len(always) >= system.rank:
        raise InputError("Too many phases are in excess: at least one component must be free.")
    if comb(len(others), system.rank - len(always)) > MOST_BASES:
        raise InputError(f"{len(names)} phases are too many for one grid. List fewer in phases.")
    reactions: dict[frozenset[str], Stoichiometry] = {}
    rivals: dict[frozenset[str], list[Array]] = {}
    for chosen in combinations(others, system.rank - len(always)):
        basis = [*chosen, *always]
        whole = np.linalg.matrix_rank(system.matrix[basis]) == system.rank
        if not (whole and system.is_ever_stable(basis)):
            continue
        affinities, recipes = system.affinities(basis), system.recipes(basis)
        for phase in sorted(set(others) - set(chosen)):
            rest = np.delete(affinities, [*basis, phase], axis=0)
            # It bounds this basis only if, but for it, the basis would be stable further on.
            if ((rest > -_SLACK).all(axis=0) & (affinities[phase] < 0)).any():
                moles = {system.names[k]: -n for k, n in zip(basis, recipes[phase], strict=True)}
                moles = stoichiometry.whole_numbers({system.names[phase]: 1.0} | moles)
                reactions.setdefault(frozenset(moles), moles)
                rivals.setdefault(frozenset(moles), []).append(rest.reshape(-1, *system.shape))
    found = []
    for key, moles in reactions.items():
        curve = trace(energies, moles, _least(energies, rivals[key]))
        margin = np.max([rest.min(axis=0, initial=_ABSENT) for rest in rivals[key]], axis=0)
        if curve.lines:
            found.append((curve, margin))
    return found


def _least(energies: Energies, choices: Sequence[Array]) -> Callable[[Array], Array]:
    """Return a function of points: the least of a stack of maps, for the stack that is best."""

    def margin(points: Array) -> Array:
        stacks = ([energies.plane.sample(one, points) for one in stack] for stack in choices)
        floor = np.full(len(points), _ABSENT)
        # The slack keeps a curve whole where a rival is the same reaction in another guise.
        return np.max([np.min([floor, *stack], axis=0) for stack in stacks], axis=0) + _SLACK

    return margin
