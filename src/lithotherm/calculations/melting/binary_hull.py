"""The tie lines of a binary system: the lower convex hull of G on a grid of compositions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from lithotherm.core import formula
from lithotherm.core.chemistry import Elements, in_terms_of, total
from lithotherm.core.constants import Array, BoolArray
from lithotherm.core.errors import InputError
from lithotherm.phases import Phase, PhaseSet, Solution

_COMPOSITIONS = 241
_CLOSEST = 1e-5  # compositions that differ by less are one


class Tie(NamedTuple):
    """Two phases that coexist, as positions in `Join.members`, and their compositions."""

    left: int
    right: int
    x_left: float
    x_right: float


@dataclass(frozen=True)
class Member:
    """A pure phase on the join, or a solution between two end-members that lie on it."""

    phase: Phase | Solution
    ends: tuple[int, ...]  # positions among the phase's own members, in order of x
    x: tuple[float, ...]  # of each of these ends
    size: tuple[float, ...]  # moles of the join's components in each

    def state(self, x: Array) -> tuple[Array, Array]:
        """Return the phase's own mole fractions at x, and its moles in one of components."""
        shares = [np.interp(x, self.x, corner) for corner in np.eye(len(self.x))]
        moles = np.zeros((len(x), len(self.phase.ends)))
        moles[:, self.ends] = np.transpose(shares) / self.size
        return moles / moles.sum(axis=1, keepdims=True), moles.sum(axis=1)

    def gibbs(self, P: float, T: Array, x: Array) -> Array:
        """Return G for a mole of the join's components, a row a temperature."""
        fractions, moles = self.state(x)
        ends = self.phase.ends
        pure = np.transpose([ends[i].evaluate("gibbs", P, T) for i in self.ends])
        gibbs = pure @ fractions[:, self.ends].T
        if isinstance(self.phase, Solution):
            gibbs = gibbs + self.phase.mixing_gibbs(P, T[:, None], fractions)
        return gibbs * moles

    def in_range(self, P: float, T: Array) -> BoolArray:
        owners = [self.phase, *(self.phase.ends[i] for i in self.ends)]
        return np.all([owner.limits.contains(np.asarray(P), T) for owner in owners], axis=0)


def _reaches_further(solution: Solution, basis: Sequence[Elements]) -> bool:
    """Tell whether a solution meets the join at a composition with a negative proportion."""
    corners = solution.sites.vertices() if solution.site_formulas else ()
    formulas = [end.elements for end in solution.ends]
    beyond = [total(zip(formulas, x, strict=True)) for x in corners if x.min() < 0]
    return bool(beyond) and bool((in_terms_of(beyond, basis) >= 0).all(axis=1).any())


def _same_as(phase: Phase | Solution, position: int) -> str | None:
    """Return the name of the pure phase from which an end-member differs only in its size."""
    (parent, _), *others = phase.ends[position].parents
    offset = isinstance(phase, Solution) and phase.offsets[:, position].any()
    return None if others or offset or parent.order is not None else parent.name


class Join:
    """The phases that two components can make. x is the mole fraction of the second."""

    def __init__(self, phases: PhaseSet, components: Sequence[str], P: float) -> None:
        self.P = P
        try:
            basis = [formula.parse(component) for component in components]
        except ValueError as error:
            raise InputError(str(error)) from None
        every = list(dict.fromkeys(end for phase in phases for end in phase.ends))
        moles = in_terms_of([end.elements for end in every], basis)
        places = {
            end: (round(own[1] / own.sum(), 9), own.sum())
            for end, own in zip(every, moles, strict=True)
            if (own >= 0).all()
        }
        self.members: list[Member] = []
        dissolved = set()
        for phase in sorted(phases, key=lambda phase: isinstance(phase, Phase)):
            ends = sorted((*places[end], i) for i, end in enumerate(phase.ends) if end in places)
            is_solution = isinstance(phase, Solution)
            folded = len(ends) > 2 or (len(ends) == 2 and ends[0][0] == ends[1][0])
            if folded or (isinstance(phase, Solution) and _reaches_further(phase, basis)):
                raise InputError(f"{phase.name} is not binary on this join. Leave it out.")
            # A lone end-member counts only if no pure phase stands for it.
            stands = len(ends) == 2 or (ends and not (is_solution and _same_as(phase, ends[0][2])))
            if stands and phase.key not in dissolved:
                x, size, positions = zip(*ends, strict=True)
                self.members.append(Member(phase, positions, x, size))
                dissolved |= {_same_as(phase, i) for i in positions}
        fixed = np.unique([x for member in self.members for x in member.x])
        if len(fixed) < 2:
            raise InputError(f"The phases make no diagram of {' and '.join(components)}.")
        crowded = (1 - np.cos(np.linspace(0, np.pi, _COMPOSITIONS))) / 2
        self.x = np.union1d(fixed, crowded[np.abs(crowded[:, None] - fixed).min(axis=1) > _CLOSEST])
        self._spans = [
            slice(*np.searchsorted(self.x, (member.x[0], member.x[-1] + _CLOSEST / 2)))
            for member in self.members
        ]

    def ties(self, T: Array) -> list[list[Tie]]:
        """Return the tie lines at each temperature, from left to right."""
        gibbs = np.full((len(self.members), len(T), len(self.x)), np.inf)
        for own, member, span in zip(gibbs, self.members, self._spans, strict=True):
            if (inside := member.in_range(self.P, T)).any():
                own[inside, span] = member.gibbs(self.P, T[inside], self.x[span])
        gibbs[np.isnan(gibbs)] = np.inf
        lowest, owners = gibbs.min(axis=0), gibbs.argmin(axis=0)
        return [self._ties_at(gibbs[:, k], lowest[k], owners[k]) for k in range(len(T))]

    def _ties_at(self, gibbs: Array, lowest: Array, owners: np.ndarray) -> list[Tie]:
        points = np.flatnonzero(np.isfinite(lowest))
        if len(points) < 2:
            return []
        # The slopes of the lower hull are the rising sequence that is nearest to those of G.
        widths = np.diff(self.x[points])
        hull = points[isotonic_regression(np.diff(lowest[points]) / widths, weights=widths).blocks]
        apart = (np.diff(hull) > 1) | (np.diff(owners[hull]) != 0)
        ties = []
        for i, j in zip(hull[:-1][apart].tolist(), hull[1:][apart].tolist(), strict=True):
            slope = (lowest[j] - lowest[i]) / (self.x[j] - self.x[i])
            x = (self._touching(gibbs[owners[k]], k, slope) for k in (i, j))
            ties.append(Tie(int(owners[i]), int(owners[j]), *x))
        return ties

    def _touching(self, gibbs: Array, k: int, slope: float) -> float:
        """Return where, between the neighbours of point k, a phase's G has this slope."""
        if not 0 < k < len(self.x) - 1 or np.isinf(gibbs[k - 1] + gibbs[k + 1]):
            return float(self.x[k])
        (x0, x1, x2), (g0, g1, g2) = self.x[k - 1 : k + 2], gibbs[k - 1 : k + 2]
        before, after = (g1 - g0) / (x1 - x0), (g2 - g1) / (x2 - x1)
        share = (slope - before) / (after - before) if after > before else 0.5
        return float((x0 + x1 + share * (x2 - x0)) / 2)
