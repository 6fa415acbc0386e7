"""The global step: a linear programme over phases of fixed composition.

This is the revised simplex method, written out so that all points pivot together. A library
solver takes milliseconds to set up each point, which would be most of the cost of a section.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.solver.lattice import lattice
from lithotherm.solver.system import NONE, Assemblage, Rows, System

_ELEMENT_COST = 1e5  # G/RT of the free components that make the first basis: above any phase
_GAIN = 1e-10  # the least fall in G/RT for which a column enters
_PIVOT = 1e-9
_NUDGE = 1e-11  # moves the bulk off exact ties, on which the method could cycle
_MOST_PIVOTS = 400


@dataclass
class Columns(Rows):
    """Phases of fixed composition. Each array starts with the axes (points, columns)."""

    phase: IntArray
    x: Array
    makeup: Array
    gibbs: Array

    @classmethod
    def of(cls, system: System, at: IntArray, phase: IntArray, x: Array) -> Columns:
        """Return the columns of these compositions; an empty slot can never enter."""
        makeup = np.zeros((*phase.shape, system.bulk.shape[1]))
        gibbs = np.full(phase.shape, np.inf)
        for candidate, places in system.among(phase):
            fractions = x[places][:, : candidate.size]
            makeup[places] = fractions @ candidate.makeup
            gibbs[places] = candidate.gibbs(at[places[0]], fractions)
        return cls(phase, x, makeup, np.where(np.isnan(gibbs), np.inf, gibbs))

    @classmethod
    def join(cls, parts: Sequence[Columns]) -> Columns:
        """Return the columns of all parts, side by side."""
        arrays = zip(*((p.phase, p.x, p.makeup, p.gibbs) for p in parts), strict=True)
        return cls(*(np.concatenate(group, axis=1) for group in arrays))

    def heights(self, plane: Array) -> Array:
        """Return how far each column lies above each point's plane."""
        return self.gibbs - (self.makeup @ plane[..., None])[..., 0]


def first_columns(system: System) -> Columns:
    """Return the free components, and then each candidate's lattice."""
    points, components = system.bulk.shape
    at = np.arange(points)[:, None]
    phase, x = [np.full(components, NONE)], [np.zeros((components, system.width))]
    makeup, gibbs = [np.eye(components)], [np.full((points, components), _ELEMENT_COST)]
    for number, candidate in enumerate(system.candidates):
        fractions, _ = lattice(candidate.size)
        phase.append(np.full(len(fractions), number))
        x.append(fractions @ np.eye(candidate.size, system.width))
        makeup.append(fractions @ candidate.makeup)
        gibbs.append(candidate.gibbs(at, fractions))
    shared = [np.concatenate(part) for part in (phase, x, makeup)]
    numbers, compositions, counts = (np.broadcast_to(a, (points, *a.shape)) for a in shared)
    energies = np.concatenate(gibbs, axis=1)
    return Columns(numbers, compositions, counts, np.where(np.isnan(energies), np.inf, energies))


def lowest_mixture(columns: Columns, bulk: Array, basis: IntArray) -> Assemblage:
    """Return the mixture of columns of least G. `basis` must be feasible, and is updated."""
    rows = np.arange(len(bulk))[:, None]
    target = bulk * (1 + _NUDGE * np.sqrt(np.arange(2, bulk.shape[1] + 2)))
    for pivots in range(_MOST_PIVOTS + 1):
        inverse = np.linalg.inv(columns.makeup[rows, basis])
        plane = (inverse @ columns.gibbs[rows, basis][..., None])[..., 0]
        heights = columns.heights(plane)
        heights[rows, basis] = 0
        entering = heights.argmin(axis=1)[:, None]
        moving = heights[rows, entering][:, 0] < -_GAIN
        if not moving.any() or pivots == _MOST_PIVOTS:
            break
        used = (columns.makeup[rows, entering] @ inverse)[:, 0]
        moles = np.maximum((target[:, None] @ inverse)[:, 0], 0)
        room = np.where(used > _PIVOT, moles / np.maximum(used, _PIVOT), np.inf)
        basis[moving, room.argmin(axis=1)[moving]] = entering[moving, 0]
    moles = (bulk[:, None] @ inverse)[:, 0]
    return Assemblage(columns.phase[rows, basis], columns.x[rows, basis], moles, plane)
