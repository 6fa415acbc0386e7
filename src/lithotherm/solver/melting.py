"""Crystals beside a melt: the compositions that a run leaves unmeasured, and the sums of chemical
potentials that vanish at equilibrium. Every function takes many runs at once, one a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.core.errors import InputError
from lithotherm.core.numerics import divisions_for, lattice
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.phase import Phase
from lithotherm.phases.solution import Solution
from lithotherm.phases.stoichiometry import in_components_of

LIQUID = "liquid"  # the solution that is the melt
_TRIALS_PER_DIMENSION = 100
_NEWTON_STEPS, _ALTERNATIONS = 30, 4
_SETTLED = 1e-7  # in mole fraction


@dataclass(frozen=True)
class Part:
    """Moles of a phase's members, taken at the chemical potentials that they have at x."""

    phase: Phase | Solution
    moles: Array
    x: Array

    def evaluate(self, quantity: str, P: Array, T: Array) -> Array:
        if isinstance(self.phase, Phase):
            return self.moles[:, 0] * self.phase.evaluate(quantity, P, T)
        partial = self.phase.partial(quantity, P, T, self.x)
        return np.where(self.moles == 0, 0, self.moles * partial).sum(axis=1)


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
    inside = lattice(components, divisions) + 0.2 / divisions
    return inside / inside.sum(axis=1, keepdims=True)


def nearest(solution: Solution, P: Array, T: Array, corners: Array, gibbs: Array) -> Array:
    """Return where a solution comes nearest to a plane, as weights of the points that span it.

    `corners` (rows, points, components) are mole fractions and `gibbs` (rows, points) the plane's
    G at them. The weights add up to 1, and some may be negative.
    """
    rows, points, _ = corners.shape
    if points == 1:
        return np.ones((rows, 1))
    held = corners.any(axis=(0, 1))
    pure = np.stack([end.evaluate("gibbs", P, T) for end in solution.ends], axis=-1)
    heights = (corners[..., held] * pure[:, None, held]).sum(axis=-1) - gibbs

    trials = trial_fractions(int(held.sum())) @ np.linalg.pinv(corners[..., held])
    trials /= trials.sum(axis=-1, keepdims=True)
    x = trials @ corners
    above = solution.mixing_gibbs(P[:, None], T[:, None], x) + (trials * heights[:, None]).sum(-1)
    best = np.where((x[..., held] > 0).all(axis=-1), above, np.inf).argmin(axis=1)
    weights = trials[np.arange(rows), best]

    moves = np.eye(points)[1:] - np.eye(points)[0]
    along = moves @ corners
    for _ in range(_NEWTON_STEPS):
        x = (weights[:, None] @ corners)[:, 0]
        small = 1e-3 * x[:, held].min(axis=1)[:, None, None]
        probes = np.concatenate([x[:, None], x[:, None] + small * along], axis=1)
        slopes = solution.mixing("gibbs", P[:, None], T[:, None], probes) @ along.mT
        tilt = slopes[:, 0] + heights @ moves.T
        sizes, axes = np.linalg.eigh(np.nan_to_num((slopes[:, 1:] - slopes[:, :1]) / small))
        step = -(axes @ (axes.mT @ tilt[..., None] / (np.abs(sizes[..., None]) + 1))).mT
        change = (step @ along)[:, 0, held]
        # No step takes away more than nine tenths of a component.
        excess = np.maximum((-change / (0.9 * x[:, held])).max(axis=1), 1)
        weights = weights + (step @ moves)[:, 0] / excess[:, None]
        if not (np.abs(change) > _SETTLED).any():
            break
    return weights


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
    potentials = np.stack([end.evaluate("gibbs", P, T) for end in melt.ends], axis=-1)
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
