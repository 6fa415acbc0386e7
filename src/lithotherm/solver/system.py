"""One minimisation problem at many points. Energies are in units of RT."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.solver.candidate import Candidate

NONE = -1  # the phase number of an empty slot
ROUNDING = 1e-14  # moles, in a bulk of one mole of atoms
SPARE_SLOTS = 3  # beyond those of the phase rule, for phases that are about to enter


@dataclass(frozen=True)
class System:
    """Candidates, and the moles of independent components at each point.

    A component's `scale` is the amount against which its balance is judged: its moles in a closed
    system. In an open one those may be zero or negative.
    """

    candidates: Sequence[Candidate]
    bulk: Array  # (points, components)
    scale: Array

    @cached_property
    def width(self) -> int:
        """The largest basis that any candidate has."""
        return max(candidate.size for candidate in self.candidates)

    @cached_property
    def fixed(self) -> IntArray:
        """The numbers of the candidates of fixed composition."""
        return np.flatnonzero([candidate.size == 1 for candidate in self.candidates])

    @cached_property
    def mixed(self) -> list[tuple[int, Candidate]]:
        """The other candidates, with their numbers."""
        return [(n, candidate) for n, candidate in enumerate(self.candidates) if candidate.size > 1]

    @cached_property
    def _first_of_basis(self) -> tuple[Array, Array]:
        """Its composition and G/RT in each candidate; a last entry stands for NONE."""
        counts = [candidate.composition[0] for candidate in self.candidates]
        gibbs = [candidate.standard[0] for candidate in self.candidates]
        return np.array([*counts, 0 * counts[0]]), np.array([*gibbs, np.inf + gibbs[0]]).T

    def as_fixed(self, at: IntArray, phase: IntArray) -> tuple[Array, Array]:
        """Return the composition and G/RT of slots, true for those of fixed composition."""
        counts, gibbs = self._first_of_basis
        return counts[phase], gibbs[at[:, None], phase]

    def among(self, phase: IntArray) -> Iterator[tuple[Candidate, IntArray, IntArray]]:
        """Yield each solution that is in `phase` (points, slots), with its rows and slots."""
        met = np.bincount(phase.ravel() + 1, minlength=len(self.candidates) + 1)[1:]
        for number, candidate in self.mixed:
            if met[number]:
                row, slot = np.nonzero(phase == number)
                yield candidate, row, slot

    def imbalance(self, at: IntArray, moles: Array, counts: Array) -> Array:
        """Return the largest share of a component by which slots miss the bulk, beyond rounding."""
        lacking = np.abs(self.bulk[at] - (moles[:, None] @ counts)[:, 0])
        return (np.maximum(lacking - ROUNDING, 0) / self.scale[at]).max(axis=1)

    def evaluate(self, at: IntArray, phase: IntArray, q: Array) -> tuple[Array, Array]:
        """Return the composition and G/RT of slots; G is infinite in an empty one."""
        counts, gibbs = self.as_fixed(at, phase)
        for candidate, row, slot in self.among(phase):
            own = q[row, slot, : candidate.size]
            counts[row, slot] = own @ candidate.composition
            gibbs[row, slot] = candidate.gibbs(at[row], own.T)
        return counts, np.where(np.isnan(gibbs), np.inf, gibbs)


@dataclass
class PerPoint:
    """Arrays that all have a row for each point, and are indexed together."""

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(*(getattr(self, part.name)[rows] for part in fields(self)))

    def __setitem__(self, rows: np.ndarray, other: Self) -> None:
        for part in fields(self):
            getattr(self, part.name)[rows] = getattr(other, part.name)


@dataclass
class Assemblage(PerPoint):
    """At each point, slots that hold phases, and the chemical potentials of the components."""

    phase: IntArray  # (points, slots): a candidate's number, or NONE
    q: Array  # (points, slots, width): proportions of its basis, padded with zeros
    moles: Array  # (points, slots)
    active: np.ndarray  # (points, slots): on the tangent plane, even if of no amount
    potentials: Array  # (points, components): mu/RT

    @classmethod
    def empty(cls, system: System, points: int) -> Assemblage:
        components = system.bulk.shape[1]
        shape = points, components + SPARE_SLOTS
        q, potentials = np.zeros((*shape, system.width)), np.zeros((points, components))
        return cls(np.full(shape, NONE), q, np.zeros(shape), np.zeros(shape, bool), potentials)

    def clear(self, slots: np.ndarray | tuple[IntArray, IntArray]) -> None:
        self.phase[slots], self.moles[slots], self.active[slots] = NONE, 0, False

    def twins(self) -> tuple[IntArray, IntArray, IntArray]:
        """Return the row and the two slots of each pair that holds one phase."""
        one, other = np.triu_indices(self.phase.shape[1], 1)
        first = self.phase[:, one]
        row, pair = np.nonzero((first == self.phase[:, other]) & (first != NONE))
        return row, one[pair], other[pair]

    def merge(self, row: IntArray, one: IntArray, other: IntArray) -> None:
        """Pour the `other` slot into `one`, for the first such pair in each row."""
        row, first = np.unique(row, return_index=True)
        kept, lost = (row, one[first]), (row, other[first])
        total = self.moles[kept] + self.moles[lost]
        share = (self.moles[lost] / np.maximum(total, 1e-300))[:, None]
        self.q[kept] = (1 - share) * self.q[kept] + share * self.q[lost]
        self.moles[kept] = total
        self.active[kept] |= self.active[lost]
        self.clear(lost)


def solve_each(matrices: Array, vectors: Array) -> Array:
    """Solve a stack of linear systems; one that is singular or not finite gives NaN."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        singular = ~(np.abs(np.linalg.slogdet(matrices).sign) == 1)
        matrices = np.where(singular[:, None, None], np.eye(vectors.shape[-1]), matrices)
        return solve_each(matrices, np.where(singular[:, None], np.nan, vectors))
