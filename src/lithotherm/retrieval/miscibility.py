"""The prior that a solution does not unmix: a long series otherwise grows gaps where no run is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, product

import numpy as np
import pandas as pd

from lithotherm.core import names
from lithotherm.core.constants import GPA, Array
from lithotherm.core.errors import InputError
from lithotherm.core.numerics import inner_lattice
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet, Solution
from lithotherm.retrieval.settings import Miscible

SOURCE = "a prior that the solution does not unmix"
_CURVATURE_ERROR = 2e3  # J/mol; ideal mixing has a curvature of 4RT or more
_DIVISIONS = {2: 30, 3: 9}  # of an edge, by the number of corners
_STEP = 1e-3  # of an edge


def observe(regions: Iterable[Miscible], phases: PhaseSet) -> Observations:
    """Return inequalities: G curves upward at each point of a lattice, in several directions."""
    chords = [chord for region in regions for chord in _chords(region, phases)]
    state = [(P, T) for _, P, T, start, _ in chords for _ in start]
    rows = pd.DataFrame(state, columns=["P", "T"], dtype=float)
    rows = rows.assign(value=0.0, value_err=_CURVATURE_ERROR, P_err=np.nan, T_err=np.nan)
    observations, first = Observations.of(rows, ErrorModel(), "J/mol"), 0
    observations.one_sided[:] = True
    for solution, _, _, start, end in chords:
        at = np.arange(first, first := first + len(start))
        weights = 2 * (end - start) / ((end - start) ** 2).sum(axis=1, keepdims=True)
        observations.add_mixing(solution, "gibbs", at, weights, start)
        observations.add_mixing(solution, "gibbs", at, -weights, end)
    return observations


def _chords(
    region: Miscible, phases: PhaseSet
) -> Iterator[tuple[Solution, float, float, Array, Array]]:
    """Yield P, T and the two ends of short chords; nothing if the solution is switched off."""
    solution = next(
        (s for s in phases.solutions.values() if names.key(s.name) == names.key(region.solution)),
        None,
    )
    if solution is None:
        return
    if unknown := {name for corner in region.corners for name in corner} - {*solution.components}:
        known = ", ".join(solution.components)
        raise InputError(f'miscible: "{min(unknown)}" is none of the components ({known}).')
    corners = np.array([[c.get(name, 0) for name in solution.components] for c in region.corners])
    corners = corners / corners.sum(axis=1, keepdims=True)
    divisions = _DIVISIONS.get(len(corners), 4)
    points = inner_lattice(len(corners), divisions) @ corners
    directions = [a - b for a, b in combinations(corners, 2)]
    directions += list(corners - corners.mean(axis=0)) if len(corners) > 2 else []
    start, end = (np.vstack([points + s * one for one in directions]) for s in (_STEP, -_STEP))
    for P, T in product(region.P_GPa, region.T_K):
        yield solution, P * GPA, T, start, end
