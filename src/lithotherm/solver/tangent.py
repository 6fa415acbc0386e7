"""The tangent-plane test: the largest driving force of each phase, and at what composition.

The code works with the distance of G above the plane, which is minus the driving force.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.system import NONE, Assemblage, System

_MOST_STEPS = 60
_SETTLED = 1e-10  # the fall in distance, in RT, that another step would bring
_MANY = 8  # end-members
_OFF_BOUNDARY = 0.02
_SAME = 0.03  # two descents that come this near, in every proportion, end in one valley


@dataclass
class Minima:
    """Local minima of the distance above the plane, as (points, minima), padded with NONE."""

    phase: IntArray
    q: Array
    distance: Array


def minima(
    system: System, at: IntArray, potentials: Array, known: Assemblage | None = None
) -> Minima:
    """Return each candidate's local minima.

    Given the `known` assemblage, its own phases are left out, and so are minima that lie far
    above the plane.
    """
    fixed = np.tile(system.fixed, (len(at), 1))
    counts, gibbs = system.as_fixed(at, fixed)
    distance = gibbs - (counts @ potentials[..., None])[..., 0]
    parts: list[tuple[np.ndarray, ...]] = [
        (fixed, np.tile(np.eye(1, system.width), (*fixed.shape, 1)), distance)
    ]
    if known is not None:
        present = np.where(known.active, known.phase, NONE)
        distance[(fixed[..., None] == present[:, None]).any(axis=-1)] = np.inf
    for number, candidate in system.mixed:
        stable = None
        if known is not None:
            own, slot = np.nonzero(present == number)
            stable = _by_point(own, known.q[own, slot, : candidate.size], len(at), np.inf)
        row, q, found = valleys(candidate, at, candidate.composition @ potentials.T, stable)
        padded = q.T @ np.eye(candidate.size, system.width)
        table = _by_point(row, found, len(at), np.inf)
        parts.append((np.full(table.shape, number), _by_point(row, padded, len(at), 0), table))
    phase, q, distance = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    return Minima(np.where(np.isfinite(distance), phase, NONE), q, distance)


def least_distance(candidate: Candidate, at: IntArray, plane: Array) -> Array:
    """Return how far a candidate lies above planes at its best composition."""
    if candidate.size == 1 or not len(at):
        return candidate.standard[0, at] - plane[0]
    row, _, distance = valleys(candidate, at, plane)
    return _by_point(row, distance, len(at), np.inf).min(axis=1, initial=np.inf)


def valleys(
    candidate: Candidate, at: IntArray, plane: Array, stable: Array | None = None
) -> tuple[IntArray, Array, Array]:
    """Return the row, proportions and distance of a solution's local minima above planes.

    `plane` is mu/RT of the basis, as (basis, rows). A descent starts in each region of the seeds,
    from the lowest seed that has no lower neighbour. Among many end-members the seeds are too
    sparse to show a shallow valley, so a descent starts from each end-member too.
    """
    seeds = candidate.face.seeds
    distances = candidate.seed_gibbs[at].T - seeds.q.T @ plane
    lowest_neighbour = distances[seeds.neighbours[:, 0]]
    for side in seeds.neighbours.T[1:]:
        np.minimum(lowest_neighbour, distances[side], out=lowest_neighbour)
    distances[lowest_neighbour < distances] = np.inf
    regions = zip(seeds.regions, np.split(distances, seeds.regions[1:]), strict=True)
    best = np.array([first + part.argmin(axis=0) for first, part in regions])
    usable = np.isfinite(np.take_along_axis(distances, best, axis=0))
    starts = seeds.q[:, best]
    if candidate.size >= _MANY:
        corners = np.eye(candidate.size)[..., None].repeat(len(at), axis=2)
        starts = np.concatenate([starts, corners], axis=1)
        usable = np.vstack([usable, np.ones(corners.shape[1:], dtype=bool)])
    row, region = np.nonzero(usable.T)
    start = candidate.inside(starts[:, region, row], _OFF_BOUNDARY)
    q, distance = descend(candidate, at[row], plane[:, row], start, rivals=row, stable=stable)
    found = np.isfinite(distance)
    return row[found], q[:, found], distance[found]


def descend(
    candidate: Candidate,
    at: IntArray,
    plane: Array,
    start: Array,
    *,
    within: Array | None = None,
    rivals: IntArray | None = None,
    stable: Array | None = None,
) -> tuple[Array, Array]:
    """Return the nearest minima of the distance above planes, by Newton steps that never climb.

    `within` confines each row, as in `Candidate.slopes`. Rows with the same number in `rivals`,
    which must be sorted, share a plane. Of those that meet, one goes on, and the others get an
    infinite distance. `stable` holds compositions on that plane, as (rivals, limbs, basis); given
    these, the search is only for what lies below it, and ends wherever that cannot be found.
    """
    q, best, distance = start.copy(), start.copy(), np.full(len(at), np.inf)
    live = np.arange(len(at))
    for _ in range(_MOST_STEPS):
        if not len(live):
            break
        now = q[:, live]
        slopes = candidate.slopes(at[live], now, None if within is None else within[..., live])
        above = slopes.potentials - plane[:, live]
        here = np.einsum("ir,ir->r", now, above)
        above -= here
        step = -np.einsum("ijr,jr->ir", slopes.compliance, above)
        fall = -np.einsum("ir,ir->r", step, above) / 2
        # A trace that wants to grow promises little in its first steps, and may yet give much.
        near = slopes.convex & (candidate.relative(now, step).max(axis=0) < 1)
        lower = here <= distance[live] + 1e-8
        ahead = candidate.moved(now, step, slopes.compliance if within is None else None)
        best[:, live[lower]], distance[live[lower]] = now[:, lower], here[lower]
        q[:, live] = np.where(lower, ahead, 0.7 * best[:, live] + 0.3 * now)
        done = lower & near & (fall < _SETTLED)
        best[:, live[done]] = ahead[:, done]
        if stable is not None:
            done |= lower & near & (fall < 0.05 * np.abs(here))
        if rivals is not None:
            met = _meeting(q, distance, live, rivals, stable) & lower & slopes.convex
            distance[live[met]] = np.inf
            done |= met
        live = live[~done]
    return best, distance


def _meeting(
    q: Array, distance: Array, live: IntArray, rivals: IntArray, stable: Array | None
) -> np.ndarray:
    """Return which live rows have come upon a stable composition, or the lowest of their rivals."""
    first = np.flatnonzero(np.diff(rivals, prepend=-1))
    lowest = np.repeat(np.minimum.reduceat(distance, first), np.diff(first, append=len(rivals)))
    leader = np.zeros(rivals[-1] + 1, dtype=int)
    leading = np.flatnonzero(distance == lowest)
    leader[rivals[leading]] = leading
    own, ahead = q[:, live], leader[rivals[live]]
    met = (np.abs(own - q[:, ahead]).max(axis=0) < _SAME) & (ahead != live)
    if stable is not None:
        for limb in stable[rivals[live]].transpose(1, 2, 0):
            met |= (np.abs(own - limb).max(axis=0) < _SAME) & (distance[live] > -1e-9)
    return met


def _by_point(row: IntArray, values: Array, points: int, padding: float) -> Array:
    """Return values whose rows are sorted as (points, the most of any point, ...)."""
    place = np.arange(len(row)) - np.searchsorted(row, row)
    table = np.full((points, place.max(initial=-1) + 1, *values.shape[1:]), padding, dtype=float)
    table[row, place] = values
    return table
