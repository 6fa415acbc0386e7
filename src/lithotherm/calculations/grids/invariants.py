"""Invariant points: where two reactions among pure phases hold at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from lithotherm.calculations.grids import curves
from lithotherm.calculations.grids.plane import Axis, Energies, Plane
from lithotherm.core.constants import GPA, Array
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.phases import Phase, stoichiometry

ELLIPSE_95 = np.sqrt(-2 * np.log(0.05))  # the radius, in standard deviations, in two dimensions
_TOLERANCE = np.array([1.0, 1e-6])  # Pa and K
_MOST_STEPS = 30


@dataclass(frozen=True)
class Invariant:
    """A point, with the 2 x 2 covariance of (P, T) in Pa and K.

    The covariance is NaN in a dataset that has none, and where the data do not fix the point.
    """

    phases: tuple[str, ...]
    P: float
    T: float
    covariance: Array
    determined: bool
    in_range: bool

    @property
    def errors(self) -> Array:
        """One standard deviation of P and of T."""
        return np.sqrt(np.diag(self.covariance))

    def ellipse(self, count: int = 60) -> tuple[Array, Array]:
        """Return P and T around the ellipse that holds the point with 95 % probability."""
        angle = np.linspace(0, 2 * np.pi, count)
        lag = np.arccos(np.clip(self.correlation, -1, 1))
        reach = ELLIPSE_95 * self.errors
        return self.P + reach[0] * np.cos(angle), self.T + reach[1] * np.cos(angle + lag)

    @property
    def correlation(self) -> float:
        spread = self.errors.prod()
        return float(self.covariance[0, 1] / spread) if spread > 0 else np.nan


def among(dataset: Dataset, phases: Sequence[str]) -> list[Invariant]:
    """Return the points, stable or not, at which these phases coexist, by rising temperature.

    The search spans the range that their models share.
    """
    members = [phase for name in phases if isinstance(phase := dataset.phase_set[name], Phase)]
    if len(members) < len(phases):
        raise InputError("An invariant point is found among pure phases, not solutions.")
    reactions = stoichiometry.independent_reactions(members)
    if len(reactions) != 2:
        count = f"{len(reactions)} independent reaction{'s' * (len(reactions) != 1)}"
        raise InputError(f"{', '.join(phases)} have {count}; an invariant point takes 2.")
    limits = members[0].limits
    for member in members:
        limits &= member.limits
    plane = Plane(Axis("T", limits.T_min, limits.T_max), Axis("P", 0, limits.P_max), count=61)
    energies = Energies(dataset, plane)
    second = energies.change(reactions[1])
    found: list[Invariant] = []
    for line in curves.trace(energies, reactions[0]).lines:
        for T, P in line[np.flatnonzero(np.diff(plane.sample(second, line) > 0))]:
            _add_new(found, solve(dataset, reactions[0], reactions[1], P, T))
    return sorted(found, key=lambda point: point.T)


def solve(
    dataset: Dataset, one: Mapping[str, float], other: Mapping[str, float], P: float, T: float
) -> Invariant | None:
    """Return the point at which two reactions cross, by Newton steps from (P, T); None if none."""
    pure, uncertainty = dataset.phase_set.pure, dataset.uncertainty
    names = list({**one, **other})
    moles = np.array([[reaction.get(name, 0) for name in names] for reaction in (one, other)])
    for _ in range(_MOST_STEPS):
        G, V, S = (
            moles @ np.array([pure[name].evaluate(quantity, P, T) for name in names])
            for quantity in ("gibbs", "volume", "entropy")
        )
        if not abs(V[0] * S[1] - V[1] * S[0]) > 1e-9 * abs(V[0] * S[1]):
            return None
        inverse = np.linalg.inv(np.column_stack([V, -S]))
        step = -inverse @ G
        if (abs(step) < _TOLERANCE).all():
            break
        P, T = max(P + step[0], P / 10), max(T + step[1], T / 2)
    else:
        return None
    # An error in the phases' G moves the point as a misfit in G does: by -inverse @ moles.
    weights = dict(zip((pure[name] for name in names), (-inverse @ moles).T, strict=True))
    gradient = uncertainty.gradient(weights, "gibbs", P, T)
    determined = not np.any(uncertainty.undetermined(gradient))
    covariance = np.full((2, 2), np.nan)
    if gradient and determined:
        slopes = np.array(list(gradient.values()))
        covariance = slopes.T @ uncertainty.covariance[np.ix_([*gradient], [*gradient])] @ slopes
    in_range = all(pure[name].limits.contains(np.array(P), np.array(T)) for name in names)
    return Invariant(tuple(sorted(names)), float(P), float(T), covariance, determined, in_range)


def at_junctions(energies: Energies, boundaries: Sequence[curves.Curve]) -> list[Invariant]:
    """Return the points at which stable boundaries end on one another, in a T-P plane."""
    plane = energies.plane
    ends = [(b.moles, line[i]) for b in boundaries for line in b.lines for i in (0, -1)]
    reach = plane.size / plane.count / 2

    def near(point: Invariant, end: Array) -> bool:
        return bool((abs(end - (point.T, point.P)) < reach).all())

    found: list[Invariant] = []
    for (one, here), (other, there) in combinations(ends, 2):
        if one is other or (abs(here - there) > reach).any():
            continue
        if not any(set(known.phases) >= {*one, *other} and near(known, here) for known in found):
            point = solve(energies.dataset, one, other, here[1], here[0])
            _add_new(found, point if point and near(point, here) else None)
    inside = [
        p for p in found if plane.x.low < p.T < plane.x.high and plane.y.low < p.P < plane.y.high
    ]
    return sorted(inside, key=lambda point: point.P)


def _add_new(found: list[Invariant], point: Invariant | None) -> None:
    """Add a point to a list, unless it is there already."""
    if point and not any(abs(p.T - point.T) < 1e-3 and abs(p.P - point.P) < 1e3 for p in found):
        found.append(point)


def as_table(points: Sequence[Invariant]) -> pd.DataFrame:
    """Return a row a point, with one standard deviation; one that is not fixed gets no numbers."""
    rows = []
    for point in points:
        P_error, T_error = point.errors
        P, T = (point.P, point.T) if point.determined else (np.nan, np.nan)
        note = "" if point.in_range else "outside a model's range"
        note = note if point.determined else "not fixed by the measurements"
        phases = "; ".join(point.phases)
        rows.append((phases, P / GPA, P_error / GPA, T, T_error, point.correlation, note))
    columns = ["phases", "P_GPa", "P_err_GPa", "T_K", "T_err_K", "correlation", "note"]
    return pd.DataFrame(rows, columns=columns)
