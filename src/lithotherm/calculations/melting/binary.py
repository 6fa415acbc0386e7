"""The T-x diagram of a binary system at one pressure, with its invariant points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from lithotherm.calculations.melting.binary_hull import Join, Tie
from lithotherm.calculations.melting.melting_errors import temperature_error
from lithotherm.core.constants import Array
from lithotherm.dataset import Dataset
from lithotherm.phases import Solution
from lithotherm.solver.melting import LIQUID, Part

_TEMPERATURES = 121
_PRECISION = 0.01  # K
_SAME_TIE = 0.01  # the most that an end of a tie line moves within that precision

Point = tuple[int, float]  # a member of the join, and its x


@dataclass(frozen=True)
class Field:
    """Two phases side by side: their compositions at each of some temperatures."""

    phases: tuple[str, str]
    members: tuple[int, int]
    T: Array
    x: Array  # (temperatures, 2)


@dataclass(frozen=True)
class Invariant:
    """The phases that meet at one temperature, from left to right, and their compositions.

    `kind` is eutectic, peritectic, monotectic or syntectic (eutectoid or peritectoid with no
    melt), congruent, transition or critical. `reaction` is written as it runs on heating.
    """

    kind: str
    reaction: str
    T: float
    phases: tuple[str, ...]
    x: tuple[float, ...]
    members: tuple[int, ...]


@dataclass(frozen=True)
class BinaryDiagram:
    """x is the mole fraction of the second component. Temperatures are in K."""

    dataset: Dataset
    join: Join
    fields: list[Field]
    invariants: list[Invariant]

    def table(self) -> pd.DataFrame:
        """Return the invariant points; T_error is one standard deviation, NaN if unknown."""
        rows = []
        for point in self.invariants:
            melts = [x for name, x in zip(point.phases, point.x, strict=True) if name == LIQUID]
            x = [*melts, np.nan, np.nan][:2]
            rows.append((point.reaction, point.kind, point.T, self._error(point), *x))
        return pd.DataFrame(
            rows, columns=["reaction", "kind", "T", "T_error", "x_melt", "x_second_melt"]
        )

    def boundary_error(self, field: Field, side: int) -> Array:
        """Return the error in T of one side (0 or 1) of a field, where that side is a solution."""
        own, other = (self.join.members[field.members[k]] for k in (side, 1 - side))
        x, x_other = field.x[:, side], field.x[:, 1 - side]
        # The solution's potentials, summed over the composition of the other phase.
        if len(own.x) < 2:
            return np.full(len(x), np.nan)
        low, high = own.x
        moles = np.zeros_like(own.state(x)[0])
        moles[:, own.ends] = np.c_[high - x_other, x_other - low] / (high - low) / own.size
        fractions, amount = other.state(x_other)
        parts = [
            Part(own.phase, moles, own.state(x)[0]),
            Part(other.phase, -amount[:, None] * fractions, fractions),
        ]
        return temperature_error(self.dataset.uncertainty, parts, self.join.P, field.T)

    def _error(self, point: Invariant) -> float:
        if point.kind == "critical":
            return np.nan
        balance = np.cross(point.x, np.ones(3)) if len(point.x) == 3 else (1, -1)
        parts = []
        for member, x, count in zip(point.members, point.x, balance, strict=True):
            fractions, amount = self.join.members[member].state(np.array([x]))
            parts.append(
                Part(self.join.members[member].phase, count * amount * fractions, fractions)
            )
        T = np.array([point.T])
        return float(temperature_error(self.dataset.uncertainty, parts, self.join.P, T)[0])


def binary_diagram(
    dataset: Dataset, components: Sequence[str], P: float, T_span: tuple[float, float]
) -> BinaryDiagram:
    """Return the diagram of two components, given as formulas, at P (Pa) over a span of T (K).

    A phase takes part only within its range. Invariant temperatures are good to about 0.1 K. A
    field that comes and goes within a 120th of the span may be missed.
    """
    join = Join(dataset.determined_phases(), components, P)
    levels: dict[float, list[Tie]] = {}
    wanted = np.linspace(*T_span, _TEMPERATURES)
    while len(wanted):
        levels.update(zip(wanted.tolist(), join.ties(wanted), strict=True))
        steps = [
            np.linspace(low, high, 5)[1:-1]
            for low, high in pairwise(sorted(levels))
            if high - low > _PRECISION and _pairs(levels[low]) != _pairs(levels[high])
        ]
        wanted = np.ravel(steps)

    tracks: list[list[tuple[float, Tie]]] = []
    current: dict[Tie, list[tuple[float, Tie]]] = {}
    invariants: list[Invariant] = []
    for low, high in pairwise([T_span[0], *sorted(levels)]):
        before, after = list(current), levels[high]
        earlier = _continued(before, after)
        current = {tie: current[earlier[tie]] if tie in earlier else [] for tie in after}
        for tie, track in current.items():
            tracks += [] if track else [track]
            track.append((high, tie))
        ended = [tie for tie in before if tie not in earlier.values()]
        begun = [tie for tie in after if tie not in earlier]
        if low < high and (ended or begun):
            invariants += _invariants(join, (low, high), ended, begun)
    return BinaryDiagram(dataset, join, [_field(join, track) for track in tracks], invariants)


def _pairs(ties: list[Tie]) -> list[tuple[int, int]]:
    return [(tie.left, tie.right) for tie in ties]


def _continued(before: list[Tie], after: list[Tie]) -> dict[Tie, Tie]:
    """Return, for each later tie line that has one, the earlier one of the same field."""
    if _pairs(before) == _pairs(after):
        return dict(zip(after, before, strict=True))
    return {
        new: old
        for new in after
        for old in before
        if new[:2] == old[:2] and np.abs(np.subtract(new[2:], old[2:])).max() < _SAME_TIE
    }


def _field(join: Join, track: list[tuple[float, Tie]]) -> Field:
    left, right = track[0][1][:2]
    names = (join.members[left].phase.name, join.members[right].phase.name)
    x = np.array([tie[2:] for _, tie in track])
    return Field(names, (left, right), np.array([T for T, _ in track]), x)


def _points(ties: list[Tie]) -> list[Point]:
    """Return the phases of adjoining tie lines, from left to right."""
    return [(tie.left, tie.x_left) for tie in ties] + [(t.right, t.x_right) for t in ties[-1:]]


def _invariants(
    join: Join, step: tuple[float, float], ended: list[Tie], begun: list[Tie]
) -> Iterator[Invariant]:
    """Yield the reaction that ends some fields and begins others, unless a range does that."""
    cold, hot = _points(ended), _points(begun)
    for member in {member for member, _ in cold + hot}:
        if len(set(join.members[member].in_range(join.P, np.array(step)))) > 1:
            return
    points, forms = max(cold, hot, key=len), len(hot) > len(cold)
    kind, sides = "congruent", (points[:1], points[1:2])
    if len(cold) == len(hot):
        changed = [(old, new) for old, new in zip(cold, hot, strict=True) if old[0] != new[0]]
        kind, points = "transition", list(changed[0]) if changed else []
        sides, forms = (points[:1], points[1:]), True
    elif cold and hot and len(points) == 3:
        kind, sides = _three_phase_kind(join, points, forms), (points[::2], points[1:2])
    elif len(points) == 3:
        points = [(member, points[1][1]) for member, _ in points[:2]]
    elif points[0][0] == points[1][0]:
        kind, points = "critical", [(points[0][0], (points[0][1] + points[1][1]) / 2)]
        sides, forms = (points * (2 - forms), points * (1 + forms)), True
    else:  # at an edge of the diagram, where the outer phase comes or goes
        points = points[::-1] if points[0][1] < 0.5 else points
        points = [(member, points[1][1]) for member, _ in points]
        sides = (points[:1], points[1:])
    if points:
        words = [" + ".join(join.members[m].phase.name for m, _ in side) for side in sides]
        members, x = zip(*points, strict=True)
        names = tuple(join.members[member].phase.name for member in members)
        reaction = " = ".join(words if forms else words[::-1])
        yield Invariant(kind, reaction, sum(step) / 2, names, x, members)


def _three_phase_kind(join: Join, points: list[Point], forms: bool) -> str:
    """Name the reaction in which the middle phase forms on heating, or else breaks down."""
    phases = [join.members[member].phase for member, _ in points]
    melts = sum(isinstance(phase, Solution) and phase.name == LIQUID for phase in phases)
    names = (
        ("eutectoid", "eutectic", "monotectic")
        if forms
        else ("peritectoid", "peritectic", "syntectic")
    )
    return names[min(melts, 2)]
