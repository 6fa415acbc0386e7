"""One minimisation problem at many points. Energies are in units of RT."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Self

import numpy as np

from lithotherm.core.constants import Array, IntArray, R
from lithotherm.phases import Phase, Solution

NONE = -1  # the phase number of an empty slot
LEAST_FRACTION = 1e-200
_STEP = 1e-6  # in ln x
_ROUNDING = 1e-14  # moles, in a bulk of one mole of atoms


@dataclass(frozen=True)
class Candidate:
    """A pure phase, or those end-members of a solution that the bulk allows, at every point."""

    makeup: Array  # (end-members, components)
    standard: Array  # G/RT of the pure end-members: (points, end-members)
    P: Array
    T: Array
    solution: Solution | None = None
    members: Sequence[int] = (0,)  # positions among all the solution's end-members
    known: dict[tuple[Phase, str], Array] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.members)

    def gibbs(self, at: IntArray, x: Array) -> Array:
        """Return G/RT at the points numbered `at`, which broadcast with the rows of x."""
        pure = (self.standard[at] * x).sum(axis=-1)
        if self.solution is None:
            return pure
        return pure + self._mixing(self.solution.mixing_gibbs, at, x) / (R * self.T[at])

    def potentials(self, at: IntArray, x: Array) -> tuple[Array, Array]:
        """Return mu/RT of the end-members, and d(mu_i/RT)/d(ln n_j) as (points, i, j)."""
        if self.solution is None:
            return self.standard[at], np.zeros((len(at), 1, 1))
        trials = x[:, None] * np.exp(_STEP * np.eye(self.size + 1, self.size, -1))
        trials /= trials.sum(axis=-1, keepdims=True)
        mixing = self._mixing(partial(self.solution.mixing, "gibbs"), at[:, None], trials)
        mixing = mixing[..., self.members] / (R * self.T[at, None, None])
        slopes = (mixing[:, 1:] - mixing[:, :1]).swapaxes(1, 2) / _STEP
        return self.standard[at] + mixing[:, 0], slopes

    def _mixing(self, method: Callable[..., Array], at: IntArray, x: Array) -> Array:
        assert self.solution is not None
        at = at + np.zeros(x.shape[:-1], dtype=int)
        among_all = np.zeros((*at.shape, len(self.solution.ends)))
        among_all[..., self.members] = x
        return method(self.P[at], self.T[at], among_all)


@dataclass(frozen=True)
class System:
    """Candidates, and the moles of independent components at each point, all above zero."""

    candidates: Sequence[Candidate]
    bulk: Array  # (points, components)

    @cached_property
    def width(self) -> int:
        """The most end-members that any candidate has."""
        return max(candidate.size for candidate in self.candidates)

    def among(self, phase: IntArray) -> Iterator[tuple[Candidate, tuple[IntArray, ...]]]:
        """Yield each candidate whose number is in `phase`, with the places where it stands."""
        for number in np.unique(phase[phase != NONE]):
            yield self.candidates[number], np.nonzero(phase == number)


@dataclass
class Rows:
    """Arrays that all have a row for each point, and are indexed together."""

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(*(getattr(self, part.name)[rows] for part in fields(self)))

    def __setitem__(self, rows: np.ndarray, other: Self) -> None:
        for part in fields(self):
            getattr(self, part.name)[rows] = getattr(other, part.name)


@dataclass
class Assemblage(Rows):
    """At each point, a slot for each phase that the phase rule allows, and their tangent plane."""

    phase: IntArray  # (points, slots): a candidate's number, or NONE
    x: Array  # (points, slots, width): mole fractions, padded with zeros
    moles: Array  # (points, slots)
    plane: Array  # (points, components): mu/RT

    def shares(self, system: System, at: IntArray) -> Array:
        """Return the largest share of any component that each slot holds, with its sign."""
        shares = np.zeros_like(self.moles)
        for candidate, places in system.among(self.phase):
            held = self.x[places][:, : candidate.size] @ candidate.makeup
            shares[places] = self.moles[places] * (held / system.bulk[at[places[0]]]).max(axis=1)
        rounding = (np.abs(self.moles) < _ROUNDING) & (np.abs(shares) < 1e-3)
        return np.where(rounding, 0, shares)


def shifted(x: Array, step: Array) -> Array:
    """Return mole fractions after a step in ln x, in which none leaps from trace to dominance."""
    moved = x * np.exp(np.clip(step, -100, np.maximum(2, np.log(0.1 / x))))
    return np.maximum(moved / moved.sum(axis=-1, keepdims=True), LEAST_FRACTION)


def solve_each(matrices: Array, vectors: Array) -> Array:
    """Solve a stack of linear systems; one that is singular or not finite gives NaN."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices).sign == 0
        matrices = np.where(singular[:, None, None], np.eye(vectors.shape[-1]), matrices)
        return solve_each(matrices, np.where(singular[:, None], np.nan, vectors))
