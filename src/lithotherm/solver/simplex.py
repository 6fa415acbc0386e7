"""The global step: a linear programme over phases of fixed composition.

This is the revised simplex method, written out so that all points pivot together. A library
solver takes milliseconds to set up each point, which would be most of the cost of a section.
"""

from __future__ import annotations

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.solver.system import NONE, Assemblage, System

_COMPONENT_COST = 1e5  # G/RT of the free components that make the first basis: above any phase
_GAIN = 1e-10  # the least fall in G/RT for which a column enters
_PIVOT = 1e-9
_NUDGE = 1e-11  # moves the bulk off exact ties, on which the method could cycle
_MOST_PIVOTS = 400


class Programme:
    """The columns are the pure phases and the seeds of the solutions, which all points share, and
    then each point's own. The latter begin with the free components."""

    def __init__(self, system: System, at: IntArray) -> None:
        self.system, self.at = system, at
        points, components = system.bulk[at].shape
        fixed = np.tile(system.fixed, (points, 1))
        counts, gibbs = system.as_fixed(at, fixed)
        parts = [
            (system.fixed, np.tile(np.eye(1, system.width), (len(system.fixed), 1)), counts[0])
        ]
        tables = [gibbs]
        for number, candidate in system.mixed:
            q = candidate.face.seeds.q.T
            padded = q @ np.eye(candidate.size, system.width)
            parts.append((np.full(len(q), number), padded, q @ candidate.composition))
            tables.append(candidate.seed_gibbs[at])
        self.shared = [np.concatenate(part) for part in zip(*parts, strict=True)]
        signs = np.where(system.bulk[at] < 0, -1.0, 1.0)
        self.own = [
            np.full((points, components), NONE),
            np.zeros((points, components, system.width)),
            np.eye(components) * signs[..., None],
        ]
        self.gibbs = np.hstack([*tables, np.full((points, components), _COMPONENT_COST)])
        self.basis = np.tile(len(self.shared[0]) + np.arange(components), (points, 1))

    def add(self, phase: IntArray, q: Array) -> None:
        """Give each point further columns."""
        counts, gibbs = self.system.evaluate(self.at, phase, q)
        joined = zip(self.own, (phase, q, counts), strict=True)
        self.own = [np.concatenate(pair, axis=1) for pair in joined]
        self.gibbs = np.hstack([self.gibbs, gibbs])

    def keep(self, rows: np.ndarray) -> None:
        """Forget the other points."""
        self.at, self.gibbs, self.basis = self.at[rows], self.gibbs[rows], self.basis[rows]
        self.own = [part[rows] for part in self.own]

    def solve(self) -> Assemblage:
        """Return the mixture of columns of least G."""
        bulk, components = self.system.bulk[self.at], self.basis.shape[1]
        nudge = _NUDGE * np.sqrt(np.arange(2, components + 2)) * self.system.scale[self.at]
        target = bulk + np.where(bulk < 0, -nudge, nudge)
        live, gibbs, shared = np.arange(len(bulk)), self.gibbs, len(self.shared[0])
        for _ in range(_MOST_PIVOTS):
            basis, rows = self.basis[live], np.arange(len(live))[:, None]
            inverse = np.linalg.inv(self._column(2, live, basis))
            potentials = inverse @ gibbs[rows, basis][..., None]
            distances = np.empty_like(gibbs)
            distances[:, :shared] = potentials[..., 0] @ self.shared[2].T
            distances[:, shared:] = (self.own[2][live] @ potentials)[..., 0]
            np.subtract(gibbs, distances, out=distances)
            distances[rows, basis] = 0
            entering = distances.argmin(axis=1)[:, None]
            moving = distances[rows, entering][:, 0] < -_GAIN
            used = (self._column(2, live, entering) @ inverse)[:, 0]
            moles = np.maximum((target[live, None] @ inverse)[:, 0], 0)
            room = np.where(used > _PIVOT, moles / np.maximum(used, _PIVOT), np.inf)
            moving &= np.isfinite(room).any(axis=1)
            self.basis[live[moving], room.argmin(axis=1)[moving]] = entering[moving, 0]
            if not moving.any():
                break
            if moving.mean() < 0.8:
                live, gibbs = live[moving], gibbs[moving]
        return self._mixture(bulk)

    def _mixture(self, bulk: Array) -> Assemblage:
        rows, slots = np.arange(len(bulk)), slice(0, self.basis.shape[1])
        found = Assemblage.empty(self.system, len(bulk))
        phase, q, counts = (self._column(part, rows, self.basis) for part in range(3))
        inverse = np.linalg.inv(counts)
        found.phase[:, slots], found.q[:, slots] = phase, q
        found.moles[:, slots] = np.maximum((bulk[:, None] @ inverse)[:, 0], 0) * (phase != NONE)
        found.active[:] = found.phase != NONE
        found.potentials[:] = (inverse @ self.gibbs[rows[:, None], self.basis, None])[..., 0]
        return found

    def _column(self, part: int, rows: IntArray, columns: IntArray) -> np.ndarray:
        """Return the phase (0), proportions (1) or composition (2) of some columns."""
        shared = len(self.shared[part])
        found = self.shared[part][np.minimum(columns, shared - 1)]
        row, place = np.nonzero(columns >= shared)
        found[row, place] = self.own[part][rows[row], columns[row, place] - shared]
        return found
