"""The compositions that a solution can take in one chemical system: a face of its polytope."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from lithotherm.core.chemistry import independent_rows
from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.core.numerics import divisions_for, lattice
from lithotherm.phases import Phase, Solution
from lithotherm.phases.sites import ZERO, Sites

_LARGEST_LATTICE = 5  # end-members; beyond that a lattice has few points inside
_MOST_DIVISIONS, _LATTICE_POINTS = 80, 300  # the latter for each dimension
_CROWDING = 1.5  # above 1, lattice points crowd toward the edges, where G curves most
_MIXTURES = 40  # random seeds for each dimension
_MOST_NEIGHBOURS = 6
_FAINT = 1e-6  # atoms on a site that only bounds the proportions


def vertices_of(phase: Phase | Solution, kept: BoolArray | None = None) -> Array:
    """Return the extreme compositions, as proportions, that the `kept` end-members span."""
    if kept is not None and not kept.any():
        return np.zeros((0, len(kept)))
    return phase.sites.vertices(kept) if isinstance(phase, Solution) else np.ones((1, 1))


def face_of(phase: Phase | Solution, vertices: Array) -> Face:
    """Return the face with these vertices."""
    if isinstance(phase, Phase):
        return _POINT
    sites = phase.sites
    return _face(_hashable(sites.atoms), tuple(sites.site.tolist()), _hashable(vertices))


def face_around(phase: Phase | Solution, ends: BoolArray, species: BoolArray) -> Face:
    """Return the face that has only these end-members, and these species on its sites."""
    vertices = vertices_of(phase, ends)
    if isinstance(phase, Solution):
        vertices = vertices[~(vertices @ phase.sites.atoms[:, ~species] > ZERO).any(axis=1)]
    return face_of(phase, vertices)


@dataclass(frozen=True)
class Seeds:
    """Fixed compositions that cover a face, as (basis, seeds).

    Each has its nearest `neighbours`, and they are sorted into regions that begin at `regions`.
    """

    q: Array
    neighbours: IntArray
    regions: IntArray


@dataclass(frozen=True, eq=False)
class Face:
    """The rows of `basis` are proportions of the end-members, and q holds proportions of those.

    `atoms` is the basis by the species that vary, and `totals` the basis by the sites whose
    multiplicity varies. Then ln a = atoms ln(q atoms) - totals ln(q totals) + constant.
    """

    basis: Array
    vertices: Array  # as q
    atoms: Array
    totals: Array
    constant: Array
    is_simplex: bool  # q is never negative, and can hold the least traces

    @property
    def size(self) -> int:
        return len(self.basis)

    @cached_property
    def end_members(self) -> IntArray:
        """The numbers of those that it has."""
        return np.flatnonzero(self.basis.any(axis=0))

    @cached_property
    def centre(self) -> Array:
        return self.vertices.mean(axis=0)

    def q_of(self, x: Array) -> Array:
        """Return (basis, rows) for rows of proportions of the end-members."""
        return (x @ self._inverse).T

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.pinv(self.basis).round(14)

    @cached_property
    def outer(self) -> Array:
        """The outer product of each column of `atoms`, then of `totals`, as (i j, columns)."""
        columns = np.hstack([self.atoms, self.totals])
        return (columns[:, None] * columns).reshape(self.size**2, -1)

    @cached_property
    def seeds(self) -> Seeds:
        size, corners = self.size, np.eye(self.size)
        if self.is_simplex and size <= _LARGEST_LATTICE:
            divisions = min(divisions_for(size, _LATTICE_POINTS * (size - 1)), _MOST_DIVISIONS)
            places = lattice(size, divisions)
            q = places**_CROWDING / (places**_CROWDING).sum(axis=1, keepdims=True)
            centres = lattice(size, 2)
        else:
            q = np.vstack([self.vertices, self._mixtures()])
            metric = self.atoms / (self.vertices @ self.atoms).max(axis=0)
            places, centres = q @ metric, corners @ metric
        region = _distances(places, centres).argmin(axis=1)
        order = np.argsort(region, kind="stable")
        count = min(size * (size - 1), _MOST_NEIGHBOURS)
        apart = _distances(places[order], places[order])
        np.fill_diagonal(apart, np.inf)
        neighbours = np.argpartition(apart, count, axis=1)[:, :count]
        return Seeds(q[order].T.copy(), neighbours, np.unique(region[order], return_index=True)[1])

    def _mixtures(self) -> Array:
        """Return mixtures that lean toward one of the basis each, as minerals tend to."""
        random, count = np.random.default_rng(0), _MIXTURES * (self.size - 1)
        others = self.vertices[random.integers(len(self.vertices), size=(count, 3))]
        chosen = np.concatenate([np.eye(self.size)[np.arange(count) % self.size, None], others], 1)
        return (random.dirichlet([1.5, 0.8, 0.5, 0.3], count)[:, None] @ chosen)[:, 0]


_POINT = Face(
    np.ones((1, 1)), np.ones((1, 1)), np.zeros((1, 0)), np.zeros((1, 0)), np.zeros(1), True
)

_Matrix = tuple[tuple[float, ...], ...]


def _hashable(matrix: Array) -> _Matrix:
    return tuple(map(tuple, matrix.tolist()))


def _distances(one: Array, other: Array) -> Array:
    return (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T


@lru_cache(maxsize=512)
def _face(site_atoms: _Matrix, site: tuple[int, ...], extremes: _Matrix) -> Face:
    sites, vertices = Sites(np.array(site_atoms), np.array(site)), np.array(extremes)
    basis = vertices[independent_rows(vertices)]
    atoms, totals = (
        np.where(n > ZERO, n, 0) for n in (basis @ sites.atoms, basis @ sites.multiplicities)
    )
    varies = atoms.any(axis=0) & (np.abs(atoms - totals) > ZERO).any(axis=0)
    if len(vertices) > len(basis):  # a site of one species adds no entropy, but may be a bound
        varies |= atoms.any(axis=0) & (np.ptp(totals, axis=0) > ZERO)
    atoms, totals, site_of = atoms[:, varies], totals[:, varies], sites.site[varies]
    fixed = np.ptp(totals, axis=0) < 1e3 * ZERO
    constant = -basis @ sites.own - atoms[:, fixed] @ np.log(totals[0, fixed])
    one_each = np.unique(site_of[~fixed], return_index=True)[1]
    is_simplex = len(vertices) == len(basis) and (atoms.max(axis=0) > _FAINT).all()
    as_q = (vertices @ np.linalg.pinv(basis)).round(13)
    return Face(basis, as_q, atoms, totals[:, ~fixed][:, one_each], constant, bool(is_simplex))
