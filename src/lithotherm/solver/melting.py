"""Crystals beside a melt: the compositions that a run leaves unmeasured, and the sums of chemical
potentials that vanish at equilibrium. Every function takes many runs at once, one a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.core.errors import InputError
from lithotherm.core.numerics import divisions_for, inner_lattice
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.phase import Phase
from lithotherm.phases.solution import Solution
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver import tangent
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.face import face_of, vertices_of

LIQUID = "liquid"  # the solution that is the melt
_TRIALS_PER_DIMENSION = 100
_ALTERNATIONS = 4


@dataclass(frozen=True)
class Part:
    """Moles of a phase's members, taken at the chemical potentials that they have at x."""

    phase: Phase | Solution
    moles: Array
    x: Array

    def evaluate(self, quantity: str, P: Array, T: Array) -> Array:
        partial = self.phase.partial(quantity, P, T, self.x)
        return np.where(self.moles == 0, 0, self.moles * partial).sum(axis=1)


def is_melt(phase: Phase | Solution) -> bool:
    """Tell whether a phase is a melt or one of its end-members, which only its name shows."""
    return not {LIQUID, "melt"}.isdisjoint(phase.name.casefold().split())


def melt_of(phases: PhaseSet) -> Solution:
    """Return the melt, or raise InputError."""
    if LIQUID not in phases.solutions:
        raise InputError(f'Melting needs a solution named "{LIQUID}"; this dataset has none.')
    return phases.solutions[LIQUID]


def crystal_of(name: str, phases: PhaseSet) -> Phase | Solution:
    """Return the solution of this name if the melt can make all of it, and else the pure phase."""
    solution = phases.solutions.get(name)
    if solution and np.isfinite(in_components_of(solution, melt_of(phases))).all():
        return solution
    return phases[name]


def trial_fractions(components: int) -> Array:
    """Return mole fractions that cover the inside of a solution."""
    divisions = divisions_for(components, _TRIALS_PER_DIMENSION * (components - 1))
    return inner_lattice(components, divisions)


def nearest(solution: Solution, P: Array, T: Array, corners: Array, gibbs: Array) -> Array:
    """Return where a solution comes nearest to a plane, as weights of the points that span it.

    `corners` (rows, points, end-members) are proportions and `gibbs` (rows, points) the plane's
    G at them. The weights add up to 1, and some may be negative.
    """
    rows, points, _ = corners.shape
    if points == 1:
        return np.ones((rows, 1))
    face = face_of(solution, vertices_of(solution, np.abs(corners).sum(axis=(0, 1)) > 0))
    standard, at = solution.standard("gibbs", P, T), np.arange(rows)
    candidate = Candidate.of(solution, face, np.eye(len(solution.ends)), standard, P, T)
    span = face.q_of(corners.reshape(rows * points, -1)).T.reshape(rows, points, -1)
    to_weights = np.linalg.pinv(span)
    plane = (to_weights @ gibbs[..., None])[..., 0].T / (R * T)

    # The start is the best of some compositions all over the face, projected onto the span.
    trials = trial_fractions(face.size) @ to_weights
    trials = (trials / trials.sum(axis=-1, keepdims=True) @ span).transpose(2, 0, 1)
    flat = trials.reshape(face.size, -1)
    with np.errstate(all="ignore"):
        distances = candidate.gibbs(at.repeat(trials.shape[2]), flat)
        distances[~(face.atoms.T @ flat > 0).all(axis=0)] = np.inf
        distances = distances.reshape(rows, -1) - (trials * plane[..., None]).sum(axis=0)
        start = trials[:, at, distances.argmin(axis=1)]
        within = span.transpose(1, 2, 0) if points < face.size else None
        q, _ = tangent.descend(candidate, at, plane, start, within=within)
    return (q.T[:, None] @ to_weights)[:, 0]


def _crystal_fractions(
    crystal: Phase | Solution, melt: Solution, P: Array, T: Array, potentials: Array
) -> Array:
    """Return the composition at which a crystal is nearest to growing from a melt."""
    size = len(crystal.ends)
    if isinstance(crystal, Phase):
        return np.ones((len(P), 1))
    corners = np.broadcast_to(np.eye(size), (len(P), size, size))
    return nearest(crystal, P, T, corners, potentials @ in_components_of(crystal, melt).T)


def dissolution(
    crystal: Phase | Solution, melt: Solution, P: Array, T: Array, x: Array
) -> list[Part]:
    """Return the crystal and the melt, as it takes up a mole of components from the crystal."""
    y = _crystal_fractions(crystal, melt, P, T, melt.partial("gibbs", P, T, x))
    moles = y @ in_components_of(crystal, melt)
    total = moles.sum(axis=1, keepdims=True)
    return [Part(crystal, -y / total, y), Part(melt, moles / total, x)]


def first_melt(
    crystals: Sequence[Phase | Solution], melt: Solution, P: Array, T: Array
) -> list[Part]:
    """Return the crystals, then the melt, in the reaction that makes a mole of their first melt.

    One crystal melts to its own composition. Several melt to the composition in their span whose
    G is lowest against theirs, which is the eutectic or the peritectic at its temperature.
    """
    potentials = melt.standard("gibbs", P, T)
    varies = any(isinstance(crystal, Solution) for crystal in crystals)
    for _ in range(_ALTERNATIONS if varies else 1):
        ys = [_crystal_fractions(crystal, melt, P, T, potentials) for crystal in crystals]
        moles = np.stack(
            [y @ in_components_of(c, melt) for c, y in zip(crystals, ys, strict=True)], axis=1
        )
        gibbs = [Part(c, y, y).evaluate("gibbs", P, T) for c, y in zip(crystals, ys, strict=True)]
        totals = moles.sum(axis=-1)
        amounts = (
            nearest(melt, P, T, moles / totals[..., None], np.transpose(gibbs) / totals) / totals
        )
        x = (amounts[..., None] * moles).sum(axis=1)
        potentials = melt.partial("gibbs", P, T, x)
    used = zip(crystals, amounts.T, ys, strict=True)
    return [*(Part(crystal, -n[:, None] * y, y) for crystal, n, y in used), Part(melt, x, x)]
