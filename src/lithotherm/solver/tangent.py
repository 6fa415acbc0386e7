"""The tangent-plane test: how near each candidate comes to the plane, and at what composition."""

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.solver.lattice import lattice
from lithotherm.solver.simplex import Columns
from lithotherm.solver.system import NONE, Candidate, System, shifted, solve_each

_STARTS = 3  # valleys of the lattice that are followed, for each solution
_MOST_STEPS = 40
_LEVEL = 1e-6  # the spread of the end-members' heights at a minimum; its own error is the square


def nearest(system: System, at: IntArray, columns: Columns, plane: Array) -> Columns:
    """Return the local minima of each candidate's height above the plane.

    `columns` must begin as `first_columns` do.
    """
    heights = columns.heights(plane)
    first = plane.shape[1]
    phases, compositions = [], []
    for number, candidate in enumerate(system.candidates):
        fractions, neighbours = lattice(candidate.size)
        own = heights[:, first : first + len(fractions)]
        first += len(fractions)
        if candidate.size == 1:
            phases.append(np.full((len(at), 1), number))
            compositions.append(np.tile(np.eye(1, system.width), (len(at), 1, 1)))
            continue
        lowest = np.logical_and.reduce([own <= own[:, side] for side in neighbours.T])
        valleys = np.where(lowest, own, np.inf)
        starts = np.argpartition(valleys, _STARTS, axis=1)[:, :_STARTS]
        found = np.isfinite(np.take_along_axis(valleys, starts, axis=1))
        rows = np.nonzero(found)[0]
        x = np.zeros((*found.shape, system.width))
        x[found, : candidate.size] = descend(
            candidate, at[rows], plane[rows], fractions[starts[found]]
        )
        phases.append(np.where(found, number, NONE))
        compositions.append(x)
    return Columns.of(system, at, np.hstack(phases), np.hstack(compositions))


def descend(candidate: Candidate, at: IntArray, plane: Array, start: Array) -> Array:
    """Return the nearest minima of height, by damped Newton steps in ln x that never climb."""
    on_plane = plane @ candidate.makeup.T
    x = shifted(np.maximum(start, 1e-6), np.zeros_like(start))
    damping = np.zeros(len(x))
    live = np.arange(len(x))
    for _ in range(_MOST_STEPS):
        potentials, slopes = candidate.potentials(at[live], x[live])
        above = potentials - on_plane[live]
        height = (x[live] * above).sum(axis=1)
        tilt = above - height[:, None]
        going = np.abs(np.where((x[live] < 1e-100) & (tilt > 0), 0, tilt)).max(axis=1) > _LEVEL
        if not going.any():
            break
        live, slopes, height, tilt = live[going], slopes[going], height[going], tilt[going]
        # Adding x to each row fixes the total, on which the potentials do not depend.
        matrix = slopes + x[live, None] + damping[live, None, None] * np.eye(candidate.size)
        trial = shifted(x[live], solve_each(matrix, -tilt))
        new = candidate.gibbs(at[live], trial) - (trial * on_plane[live]).sum(axis=1)
        better = new <= height + 1e-10
        x[live[better]] = trial[better]
        damping[live] = np.where(better, damping[live] / 8, np.maximum(4 * damping[live], 0.2))
    return x
