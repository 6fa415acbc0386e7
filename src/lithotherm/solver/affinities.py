"""What a stable assemblage fixes: the potentials of some formulas, and so some phases' affinity."""

import numpy as np

from lithotherm.core.constants import Array, BoolArray, IntArray, R
from lithotherm.solver import tangent
from lithotherm.solver.problem import Problem
from lithotherm.solver.states import States, alike

_BATCH = 1000


def free_directions(problem: Problem, states: States) -> Array:
    """Return (points, elements, elements): the projection onto what no stable phase can make."""
    count = len(states.elements)
    gram = np.tile(_projection(problem.reservoir.composition), (len(states.P), 1, 1))
    for phase, face, at, _ in states.faces():
        gram[at] += _projection(face.basis @ states.composition_of(phase))
    values, axes = np.linalg.eigh(gram.reshape(-1, count, count))
    return (axes * (values < 1e-13)[:, None]) @ axes.mT


def are_fixed(compositions: Array, free: Array) -> BoolArray:
    """Return (points, compositions): where the assemblage fixes a composition's potential."""
    found = np.ones((len(free), len(compositions)), dtype=bool)
    loose = free.any(axis=(1, 2))
    found[loose] = np.abs(compositions @ free[loose]).max(axis=-1) < 1e-7
    return found


def affinities(
    problem: Problem, states: States, free: Array, allowed: BoolArray, points: IntArray
) -> Array:
    """Return how far each absent phase lies above the plane at its best composition, in J/mol.

    The result is (all points, phases), and NaN where a phase is stable or its affinity not fixed.
    """
    found = np.full(allowed.shape, np.nan)
    ends = problem.end_members(allowed[points], points)
    for rows in alike(np.c_[ends, problem.bulk[points] > 0]):
        vertices = problem.vertices(ends[rows[0]], points[rows[0]])
        fixed = are_fixed(vertices.composition, free[points[rows]])
        for same in alike(fixed):
            for at in np.array_split(points[rows[same]], 1 + len(same) // _BATCH):
                RT = R * states.T[at]
                potentials = (states.potentials[at] - problem.reservoir.potentials[at]).T / RT
                for number, candidate in problem.candidates(vertices, fixed[same[0]], at).items():
                    absent = np.flatnonzero((states.phase[at] != number).all(axis=1))
                    plane = candidate.composition @ potentials[:, absent]
                    with np.errstate(all="ignore"):
                        distance = tangent.least_distance(candidate, absent, plane)
                    found[at[absent], number] = distance * RT[absent]
    return found


def _projection(rows: Array) -> Array:
    return np.linalg.pinv(rows, rcond=1e-10) @ rows
