"""A phase that may form, as the solver sees it: G/RT over one face, at a list of points.

Proportions q are (basis, rows), and `at` gives each row's point.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lithotherm.core.constants import Array, BoolArray, IntArray, R
from lithotherm.models.excess.base import ExcessSurface
from lithotherm.phases import Phase, Solution
from lithotherm.solver.face import Face

LEAST_FRACTION = 1e-200
# Off a simplex, the atoms on a site are a difference of proportions, and are lost in rounding
# below 1e-15. This multiple of -ln(atoms) is added to G/RT, to keep them above that.
_BARRIER = 1e-11
_FEW_ATOMS = 1e-6  # on a site; a relative change in fewer counts for less
_LONGEST_STEP = 0.3  # as a share of the most that a site can hold
_TRACE = 0.02  # below this share a species follows Henry's law, so that its logarithm is linear


@dataclass(frozen=True)
class Slopes:
    """mu/RT, and the `compliance`: the inverse of its Hessian at constant total, (i, j, rows).

    Where G is not `convex`, the Hessian has been made positive first.
    """

    potentials: Array
    compliance: Array
    convex: BoolArray


@dataclass(frozen=True, eq=False)
class Candidate:
    """`composition` is the basis by the components, and `standard` its G/RT by the points."""

    phase: Phase | Solution
    face: Face
    composition: Array
    standard: Array
    P: Array
    T: Array

    @classmethod
    def of(
        cls,
        phase: Phase | Solution,
        face: Face,
        composition: Array,
        gibbs: Array,
        P: Array,
        T: Array,
    ) -> Candidate:
        """Take the `composition` (a row each) and `gibbs` (a column each) of all end-members."""
        counts = face.basis @ composition
        counts = np.where(np.abs(counts) < 1e-11, 0, counts)
        return cls(phase, face, counts, _standard(face, gibbs, T), P, T)._mixed_if_fixed()

    def elsewhere(self, gibbs: Array, P: Array, T: Array) -> Candidate:
        """Return it at other points, at less cost than `of`."""
        found = Candidate(
            self.phase, self.face, self.composition, _standard(self.face, gibbs, T), P, T
        )
        if isinstance(self.phase, Solution):
            found.__dict__["excess"] = self.excess.elsewhere(P, T)
        return found._mixed_if_fixed()

    def _mixed_if_fixed(self) -> Candidate:
        """Put the mixing of a solution that has just one composition into its `standard`."""
        if self.size == 1 and isinstance(self.phase, Solution):
            self.standard[:] = self._mixed(np.ones((1, 1))).T
        return self

    @property
    def size(self) -> int:
        return self.face.size

    @cached_property
    def excess(self) -> ExcessSurface:
        phase = self.phase
        assert isinstance(phase, Solution)
        return phase.model.surface(self.P, self.T, phase.values, phase.ends, self.face.basis)

    @cached_property
    def seed_gibbs(self) -> Array:
        """G/RT of the face's seeds, as (points, seeds); infinite where it has no value."""
        gibbs = self._mixed(self.face.seeds.q)
        return np.where(np.isnan(gibbs), np.inf, gibbs)

    def gibbs(self, at: IntArray, q: Array) -> Array:
        """Return G/RT."""
        if self.size == 1:
            return self.standard[0, at]
        linear = self.standard[:, at] + self.excess.potentials(at, q)
        return (q * linear).sum(axis=0) + self._ideal(q)

    def potentials(self, at: IntArray, q: Array) -> Array:
        """Return mu/RT of the basis."""
        if self.size == 1:
            return self.standard[:, at]
        ideal = self.face.atoms @ np.log(self.face.atoms.T @ q)
        if self.face.totals.size:
            ideal -= self.face.totals @ np.log(self.face.totals.T @ q)
        return self.standard[:, at] + ideal + self.excess.potentials(at, q)

    def slopes(self, at: IntArray, q: Array, within: Array | None = None) -> Slopes:
        """Return the derivatives of G/RT.

        `within` holds compositions, as (i, basis, rows), to whose span each row is confined.
        """
        face = self.face
        potentials, hessian = self.excess.derivatives(at, q)
        atoms = face.atoms.T @ q
        logarithms, curvatures = np.log(atoms), 1 / atoms
        if not face.is_simplex:
            push = _BARRIER * curvatures
            logarithms -= push
            curvatures *= 1 + push
        potentials = potentials + self.standard[:, at] + face.atoms @ logarithms
        # A site of fixed multiplicity would subtract a constant from the whole Hessian. That
        # changes nothing at constant total, and leaving it in makes the Hessian invertible.
        if face.totals.size:
            totals = face.totals.T @ q
            potentials -= face.totals @ np.log(totals)
            curvatures = np.concatenate([curvatures, -1 / totals])
            hessian += 1
        hessian += (face.outer @ curvatures).reshape(hessian.shape)
        if within is None:
            return Slopes(potentials, *_compliance(hessian))
        own, convex = _compliance(np.einsum("air,ijr,bjr->abr", within, hessian, within))
        return Slopes(potentials, np.einsum("air,abr,bjr->ijr", within, own, within), convex)

    def relative(self, q: Array, step: Array) -> Array:
        """Return the relative change that a step makes on the sites, as (species, rows)."""
        if self.face.is_simplex:
            return step / q
        return (self.face.atoms.T @ step) / (self.face.atoms.T @ q)

    def unsettled(self, q: Array, step: Array) -> Array:
        """Return the size of `relative`, discounted where rounding blurs the atoms on a site."""
        if self.face.is_simplex:
            return np.abs(step / q)
        return np.abs(self.relative(q, step)) * np.clip(self.face.atoms.T @ q / _FEW_ATOMS, 1e-4, 1)

    def length(self, step: Array) -> Array:
        """Return the largest change on a site, as a share of the most that the site can hold."""
        return (np.abs(self.face.atoms.T @ step) / self._capacity).max(axis=0)

    def moved(self, q: Array, step: Array, compliance: Array | None) -> Array:
        """Return the proportions after a Newton step, shortened so that no site empties.

        Given the compliance, the step bends so that traces change by its exponential.
        """
        face = self.face
        if face.is_simplex and compliance is not None:
            change = step / q
            change /= np.maximum((np.abs(change) * (q > _TRACE)).max(axis=0), 1)
            q = q * np.exp(np.clip(change, -100, np.maximum(1, np.log(0.1 / q))))
            return np.maximum(q / q.sum(axis=0), LEAST_FRACTION)
        atoms, change = face.atoms.T @ q, face.atoms.T @ step
        shorter = np.maximum(self.length(step) / _LONGEST_STEP, 1)
        step, change = step / shorter, change / (shorter * atoms)
        if compliance is not None:
            share = atoms / self._capacity
            wanted = np.expm1(np.clip(change, -4, np.maximum(np.log(_TRACE / share), 0)))
            wanted = np.maximum(wanted, change)
            bend = face.atoms @ ((wanted - change) / (1 + (share / (5 * _TRACE)) ** 2))
            bend = np.einsum("ijr,jr->ir", compliance, bend)
            # Near a spinodal the compliance would make much of it.
            step = step + bend / np.maximum(self.length(bend) / (2 * _TRACE), 1)
            change = (face.atoms.T @ step) / atoms
        q = q + step / np.maximum(-change.min(axis=0) / 0.99, 1)
        return q / q.sum(axis=0)

    def inside(self, q: Array, share: Array | float) -> Array:
        """Return proportions that are moved off the boundary, by this share toward the centre."""
        return q + share * (self.face.centre[:, None] - q)

    @cached_property
    def _capacity(self) -> Array:
        return (self.face.vertices @ self.face.atoms).max(axis=0)[:, None]

    def _mixed(self, q: Array) -> Array:
        return self.standard.T @ q + self._ideal(q) + self.excess.table(q)

    def _ideal(self, q: Array) -> Array:
        atoms, totals = (
            np.maximum(n.T @ q, LEAST_FRACTION) for n in (self.face.atoms, self.face.totals)
        )
        return (atoms * np.log(atoms)).sum(axis=0) - (totals * np.log(totals)).sum(axis=0)


def _standard(face: Face, gibbs: Array, T: Array) -> Array:
    used = face.end_members  # another's G may be NaN
    return face.basis[:, used] @ gibbs.T[used] / (R * T) + face.constant[:, None]


def _compliance(hessian: Array) -> tuple[Array, BoolArray]:
    """Invert Hessians (i, j, rows) in place, on the plane of constant total.

    This is the sweep operator (Goodnight 1979), with a pivot that is not positive replaced by one
    that is, so that a Newton step always leads downhill. LAPACK would take each matrix on its
    own, at several times the cost.
    """
    convex, product = np.ones(hessian.shape[-1], dtype=bool), np.empty_like(hessian)
    for j in range(len(hessian)):
        pivot = hessian[j, j]
        if pivot.min(initial=1) < 1e-9:
            convex &= pivot > 0
            pivot = np.where(pivot > 0, np.maximum(pivot, 1e-9), 0.1 - pivot)
        inverse = 1 / pivot
        scaled = hessian[j] * inverse
        hessian -= np.multiply(hessian[j, :, None], scaled, out=product)
        hessian[j] = hessian[:, j] = scaled
        hessian[j, j] = -inverse
    along = hessian.sum(axis=0)
    np.multiply(along[:, None], along / along.sum(axis=0), out=product)
    return np.subtract(product, hessian, out=product), convex
