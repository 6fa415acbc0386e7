"""Map the stable assemblages over two variables, such as P and T, or P and composition.

G is minimised at the corners of a grid. Each change of assemblage along an edge is narrowed down,
and these points are joined cell by cell. A cell in which boundaries meet is divided further.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from lithotherm.calculations.sections.crossings import (
    Frame,
    Locate,
    find_crossings,
    reaction_errors,
)
from lithotherm.core.constants import Array, IntArray
from lithotherm.dataset.uncertainty import Uncertainty

Span = tuple[float, float]

_SPLITS = (4, 4)  # a cell with a junction is divided this finely, and then again
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_SIDES = np.array([[0, 1], [1, 2], [3, 2], [0, 3]])  # each runs the same way in both its cells
_INSET = 1e-5  # keeps a trace of every component, so that solutions keep their names at the edges


def along(span: float | Span, fraction: Array) -> Array:
    """Return the values at fractions of a span; a single number stands for itself."""
    low, high = span if isinstance(span, tuple) else (span, span)
    return low + (high - low) * fraction


def pressure_temperature(bulk: Mapping[str, float], P: Span, T: Span) -> Locate:
    """Return the frame of one bulk, with T (K) along u and P (Pa) along v."""
    return lambda u, v: (bulk, along(P, v), along(T, u))


def binary(
    components: tuple[str, str],
    x: Span,
    P: float | Span,
    T: float | Span,
    besides: Mapping[str, float] | None = None,
) -> Locate:
    """Return the frame with the mole fraction of the second formula along u, and P or T along v.

    The two make one mole, to which the moles `besides` are added.
    """
    extra = besides or {}

    def locate(u: Array, v: Array) -> tuple[dict[str, Array], Array, Array]:
        second = along(x, along((_INSET, 1 - _INSET), u))
        mixed = dict(zip(components, (1 - second, second), strict=True))
        bulk = {name: mixed.get(name, 0 * u) + extra.get(name, 0) for name in {**mixed, **extra}}
        return bulk, along(P, v), along(T, v)

    return locate


def ternary(components: tuple[str, str, str], P: float, T: float) -> Locate:
    """Return the frame with the third formula's mole fraction along v, and the second's share of
    the rest along u."""

    def locate(u: Array, v: Array) -> tuple[dict[str, Array], float, float]:
        # Uneven, so that no line of the grid runs along a compound such as the half-way one.
        u, v = (along((_INSET, 1 - np.e * _INSET), w) for w in (u, v))
        return dict(zip(components, ((1 - u) * (1 - v), u * (1 - v), v), strict=True)), P, T

    return locate


@dataclass
class Section:
    """Fields as convex tiles, and boundaries as straight segments, in the frame's unit square."""

    frame: Frame
    tiles: list[tuple[int, Array]] = field(default_factory=list)  # field, corners anticlockwise
    segments: list[Array] = field(default_factory=list)  # two points each
    # Each crossing's two sides and their fields, and the crossings that end each segment.
    crossings: list[Array] = field(default_factory=list)
    between: list[tuple[int, int]] = field(default_factory=list)
    joins: list[tuple[int, int]] = field(default_factory=list)

    @property
    def fields(self) -> list[tuple[str, ...]]:
        """The assemblages, by the numbers that the tiles use."""
        return self.frame.fields

    def areas(self) -> Array:
        """Return the share of the square that each field covers."""
        areas = np.zeros(len(self.fields))
        for number, corners in self.tiles:
            u, v = (corners - corners[0]).T
            areas[number] += (u[:-1] @ v[1:] - v[:-1] @ u[1:]) / 2
        return areas

    def fields_at(self, points: Array) -> IntArray:
        """Return the number of the field that is drawn at each point (n, 2)."""
        best, depth = np.zeros(len(points), dtype=int), np.full(len(points), -np.inf)
        order = np.argsort(points[:, 0])
        across, up = points[order].T
        for number, corners in self.tiles:
            (left, bottom), (right, top) = corners.min(axis=0) - 1e-3, corners.max(axis=0) + 1e-3
            strip = slice(*np.searchsorted(across, [left, right]))
            near = order[strip][(up[strip] >= bottom) & (up[strip] <= top)]
            if len(near):
                sides, offsets = (
                    np.roll(corners, -1, axis=0) - corners,
                    points[near, None] - corners,
                )
                inward = sides[:, 0] * offsets[..., 1] - sides[:, 1] * offsets[..., 0]
                inside = (inward / (np.hypot(*sides.T) + 1e-12)).min(axis=1)
                deeper = inside > depth[near]
                best[near[deeper]], depth[near[deeper]] = number, inside[deeper]
        return best

    def errors(self, uncertainty: Uncertainty) -> Array:
        """Return one standard deviation at both ends of each segment, as a vector across it."""
        if not (self.joins and uncertainty.labels):
            return np.zeros((len(self.joins), 2, 2))
        error, slope = reaction_errors(self.frame, np.array(self.crossings), uncertainty)
        across = slope * (error / np.maximum((slope**2).sum(axis=1), 1e-300))[:, None]
        errors = across[np.array(self.joins)]
        errors[(errors[:, 0] * errors[:, 1]).sum(axis=1) < 0, 1] *= -1
        return errors


def trace(frame: Frame, points: int = 33) -> Section:
    """Return the section of a frame, from a grid of so many points a side."""
    section = Section(frame)
    origins, size = np.zeros((1, 2)), 1.0
    for level, split in enumerate((points - 1, *_SPLITS)):
        size /= split
        steps = size * np.array(list(product(range(split), repeat=2)))
        origins = (origins[:, None] + steps).reshape(-1, 2)
        cells = np.minimum(origins[:, None] + size * _CORNERS, 1).round(12)
        origins = origins[_fill(section, cells, last=level == len(_SPLITS))]
        if not len(origins):
            break
    return section


def _fill(section: Section, cells: Array, last: bool) -> list[int]:
    """Add the cells to the section, but return those with a junction unless this is the last."""
    numbers = section.frame.numbers(cells.reshape(-1, 2)).reshape(-1, 4)
    mixed = (numbers != numbers[:, :1]).any(axis=1)
    section.tiles += zip(numbers[~mixed, 0].tolist(), cells[~mixed], strict=True)
    if not mixed.any():
        return []
    sides = cells[mixed][:, _SIDES].reshape(-1, 2, 2)
    _, firsts, edge_of = np.unique(sides, axis=0, return_index=True, return_inverse=True)
    found = find_crossings(
        section.frame, sides[firsts], numbers[mixed][:, _SIDES].reshape(-1, 2)[firsts]
    )
    places, first = found.points, len(section.crossings)
    section.crossings += list(found.ends)
    section.between += map(tuple, found.fields.tolist())
    junctions = []
    for cell, edges in zip(np.flatnonzero(mixed).tolist(), edge_of.reshape(-1, 4), strict=True):
        boundaries = defaultdict(list)
        for crossing in np.flatnonzero(np.isin(found.line, edges)).tolist():
            boundaries[frozenset(found.fields[crossing].tolist())].append(crossing)
        loose = [c for group in boundaries.values() if len(group) != 2 for c in group]
        if loose and not last:
            junctions.append(cell)
            continue
        outlines = defaultdict(list)
        for number, corner in zip(numbers[cell].tolist(), cells[cell], strict=True):
            outlines[number].append(corner)
        for pair, group in boundaries.items():
            if len(group) == 2:
                pieces = [(group, places[group])]
            else:
                hub = places[loose].mean(axis=0)
                pieces = [([c, c], np.array([places[c], hub])) for c in group]
            for (one, other), segment in pieces:
                section.joins.append((first + one, first + other))
                section.segments.append(segment)
                for number in pair:
                    outlines[number] += list(segment)
        section.tiles += [(number, _anticlockwise(shape)) for number, shape in outlines.items()]
    return junctions


def _anticlockwise(points: list[Array]) -> Array:
    corners = np.unique(points, axis=0)
    across, up = (corners - corners.mean(axis=0)).T
    return corners[np.argsort(np.arctan2(up, across))]
