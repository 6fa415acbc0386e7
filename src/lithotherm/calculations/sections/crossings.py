"""Find where the stable assemblage changes along lines, and how well the dataset fixes that."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.calculations import sensitivity
from lithotherm.core.constants import Array, IntArray
from lithotherm.dataset.uncertainty import Uncertainty
from lithotherm.phases import PhaseSet
from lithotherm.solver import States, minimise
from lithotherm.solver.bulk import elements_of
from lithotherm.solver.response import response

Locate = Callable[[Array, Array], tuple[Mapping[str, ArrayLike], ArrayLike, ArrayLike]]

TOLERANCE = 3e-5  # of a side of the square: 0.0005 GPa in 16
UNCONVERGED = ("not converged",)
_WIDENINGS = 3
_WORTHWHILE = 600  # with fewer points than this, a call of the minimiser costs more than they do


@dataclass
class Frame:
    """A unit square, each point (u, v) of which `locate` turns into a bulk, P and T.

    `fields` lists the assemblages met so far, and `extrapolated` the phases that were stable
    outside their range.
    """

    phases: PhaseSet
    locate: Locate
    only: Sequence[str] | None = None
    without: Sequence[str] = ()
    fields: list[tuple[str, ...]] = field(default_factory=list)
    extrapolated: set[str] = field(default_factory=set)

    def states(self, points: Array) -> States:
        """Return the minimum of G at points (n, 2)."""
        return minimise(self.phases, *self.locate(*points.T), only=self.only, without=self.without)

    def numbers(self, points: Array) -> IntArray:
        """Return the position in `fields` of the assemblage at each point."""
        distinct, position = np.unique(points.round(12), axis=0, return_inverse=True)
        states = self.states(distinct)
        self.extrapolated |= states.extrapolated()
        pairs = zip(states.assemblages(), states.converged, strict=True)
        found = [names if converged else UNCONVERGED for names, converged in pairs]
        self.fields += [names for names in dict.fromkeys(found) if names not in self.fields]
        return np.array([self.fields.index(names) for names in found])[position]


@dataclass(frozen=True)
class Crossings:
    """Changes of assemblage, each between two points that are within the tolerance."""

    line: IntArray  # the line on which each lies
    ends: Array  # (crossings, 2 sides, 2 coordinates)
    fields: IntArray  # (crossings, 2 sides)

    @property
    def points(self) -> Array:
        return self.ends.mean(axis=1)


def find_crossings(
    frame: Frame, ends: Array, fields: IntArray, tolerance: float = TOLERANCE
) -> Crossings:
    """Return the changes along lines, given the ends (lines, 2, 2) and the fields at them.

    Every piece whose ends differ is divided further, so a field that is far narrower than the
    line is found, if it lies between two others.
    """
    line = np.arange(len(ends))
    while True:
        changing = fields[:, 0] != fields[:, 1]
        line, ends, fields = line[changing], ends[changing], fields[changing]
        needed = np.abs(np.diff(ends, axis=1)).max(initial=0) / tolerance
        if needed < 1:
            return Crossings(line, ends, fields)
        pieces = _pieces(needed, len(line))
        stops = np.linspace(ends[:, 0], ends[:, 1], pieces + 1, axis=1)
        inner = frame.numbers(stops[:, 1:-1].reshape(-1, 2)).reshape(len(line), -1)
        met = np.c_[fields[:, 0], inner, fields[:, 1]]
        line = np.repeat(line, pieces)
        ends = np.stack([stops[:, :-1], stops[:, 1:]], axis=2).reshape(-1, 2, 2)
        fields = np.stack([met[:, :-1], met[:, 1:]], axis=2).reshape(-1, 2)


def _pieces(needed: float, lines: int) -> int:
    """Return how many pieces to cut each line into, of lines that are `needed` times too long.

    The cuts are spread evenly over the fewest rounds in which each call of the minimiser has no
    more than a worthwhile number of points, and two or three for each line.
    """
    rounds = 1 + int(np.log(needed) / np.log(3 + _WORTHWHILE / lines))
    return 1 + int(needed ** (1 / rounds))


def scan(frame: Frame, start: ArrayLike, end: ArrayLike, steps: int = 32) -> Crossings:
    """Return the changes along one line, in order."""
    stops = np.linspace(np.asarray(start, float), np.asarray(end, float), steps + 1)
    met = frame.numbers(stops)
    pieces = np.stack([stops[:-1], stops[1:]], axis=1)
    return find_crossings(frame, pieces, np.c_[met[:-1], met[1:]], TOLERANCE / 30)


def reaction_errors(frame: Frame, ends: Array, uncertainty: Uncertainty) -> tuple[Array, Array]:
    """Return the error in G of the reaction at each crossing, and the slope of G along u and v.

    The reaction makes the phases that are new on one side from those of the other. Its error
    over its slope is that of the crossing. Where a phase merely runs out, the error is zero.
    """
    count = len(ends)
    both = _either_side(frame, ends)
    first, second = np.arange(count), count + np.arange(count)
    turned = ~_new(both[first], both[second]).any(axis=1)
    old, grown = both[np.where(turned, second, first)], both[np.where(turned, first, second)]
    grown = replace(grown, P=old.P, T=old.T)
    made = grown.species * _new(old, grown)[..., None]
    made /= np.maximum(made.sum(axis=(1, 2), keepdims=True), 1e-300)
    taken = grown.atoms(made).sum(axis=1)
    used, shift = response(old, -taken)

    def change(quantity: str) -> Array:
        return grown.total(quantity, made) + old.total(quantity, used)

    by_variable = np.c_[change("volume"), -change("entropy"), shift]
    middle = ends.mean(axis=1)
    slope = np.zeros((count, 2))
    for axis, step in enumerate(1e-6 * np.eye(2)):
        ahead, behind = np.clip(middle + step, 0, 1), np.clip(middle - step, 0, 1)
        moved = _variables(frame, ahead, old.elements) - _variables(frame, behind, old.elements)
        slope[:, axis] = (by_variable * moved).sum(axis=1) / (ahead - behind)[:, axis]
    error = uncertainty.error(
        sensitivity.gibbs_gradient(grown, made, uncertainty),
        sensitivity.gibbs_gradient(old, used, uncertainty),
    )
    saturated = np.abs(grown.total("gibbs", made) - (taken * old.potentials).sum(axis=1))
    return np.where(saturated < 1 + 1e-3 * np.hypot(*slope.T), error, 0), slope


def _either_side(frame: Frame, ends: Array) -> States:
    """Return the states at the first end of each crossing, and then at the second.

    A phase within the solver's tolerance of being stable may be found or not, by where the solver
    starts. So the ends of a crossing that seems to have gone are moved apart.
    """
    for _ in range(_WIDENINGS):
        both = frame.states(ends.swapaxes(0, 1).reshape(-1, 2))
        first, second = np.split(np.sort(both.phase, axis=1), 2)
        if not (gone := (first == second).all(axis=1)).any():
            break
        ends = np.clip(ends + gone[:, None, None] * (ends - ends[:, ::-1]), 0, 1)
    return both


def _new(old: States, grown: States) -> np.ndarray:
    """Return the slots of `grown` that are not the nearest match of any slot of `old`."""
    distance = np.abs(old.x[:, :, None] - grown.x[:, None]).max(axis=-1)
    distance[old.phase[:, :, None] != grown.phase[:, None]] = np.inf
    matched = np.isfinite(distance) & (distance == distance.min(axis=2, keepdims=True))
    return (grown.moles > 0) & ~matched.any(axis=1)


def _variables(frame: Frame, points: Array, elements: Sequence[str]) -> Array:
    bulk, P, T = frame.locate(*points.T)
    moles = elements_of(bulk)
    columns = [P, T, *(moles.get(element, 0) for element in elements)]
    return np.stack([np.broadcast_to(column, len(points)) for column in columns], axis=1)
