"""What an excess term of a solution provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Protocol

import numpy as np

from lithotherm.core.constants import Array, IntArray, R
from lithotherm.models.base import Parameter, Parameters, Range, slope

SMALLEST_FRACTION = 1e-300


class EndMember(Protocol):
    """An end-member of a solution, for the models that need its name or its volume."""

    @property
    def name(self) -> str: ...

    def evaluate(self, quantity: str, P: Array, T: Array) -> Array: ...


class Excess(ABC):
    """The excess Gibbs energy, per mole of end-member formula units.

    P (Pa) and T (K) have one shape; the proportions x have that shape and a last axis of
    end-members. Only `excess` is required. The rest defaults to its numerical derivatives, and a
    model overrides what it has in closed form.
    """

    limits: ClassVar[Range] = Range()
    signed: ClassVar[bool] = False  # whether it holds at negative proportions

    @abstractmethod
    def parameter(self, name: str) -> Parameter | None:
        """Describe a parameter other than `sites`, or return None if the model has none such."""

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        """Return (parameter, cause and remedy) for each fault beyond a bad value."""
        return []

    def site_atoms(self, p: Parameters, components: int) -> dict[str, Array]:
        """Return the sites that the parameters describe, each as end-members by species."""
        return {}

    @abstractmethod
    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return the excess Gibbs energy, in J/mol."""

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return RT ln(activity coefficient): G_ex plus its slope toward each end-member."""
        step = 1e-5
        potentials = []
        for corner in np.eye(x.shape[-1]):
            ahead = self.excess(P, T, x + step * (corner - x), p, ends)
            behind = self.excess(P, T, x - step * (corner - x), p, ends)
            potentials.append((ahead - behind) / (2 * step))
        return self.excess(P, T, x, p, ends)[..., None] + np.stack(potentials, axis=-1)

    def partial(
        self, quantity: str, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return each end-member's partial molar excess gibbs, enthalpy, entropy, volume or
        heat_capacity."""

        def of(quantity: str, pressure: Array, temperature: Array) -> Array:
            return self.partial(quantity, pressure, temperature, x, p, ends)

        if quantity == "gibbs":
            return self.excess_potentials(P, T, x, p, ends)
        if quantity == "entropy":
            return -slope(lambda at: of("gibbs", P, at), T, 0.5)
        if quantity == "volume":
            return slope(lambda at: of("gibbs", at, T), P + 1e4, 1e4)
        if quantity == "enthalpy":
            return of("gibbs", P, T) + T[..., None] * of("entropy", P, T)
        return T[..., None] * slope(lambda at: of("entropy", P, at), T, 2)

    def gradients(
        self,
        quantity: str,
        P: Array,
        T: Array,
        x: Array,
        p: Parameters,
        ends: Sequence[EndMember],
        names: Sequence[str],
    ) -> dict[str, Array]:
        """Return d(`partial`)/d(parameter), for those of `names` that have it in closed form."""
        return {}

    def surface(
        self, P: Array, T: Array, p: Parameters, ends: Sequence[EndMember], basis: Array
    ) -> ExcessSurface:
        """Return the term at a flat list of points, for a solver that varies the composition."""
        return _NumericalSurface(self, P, T, p, ends, basis)


class ExcessSurface(Protocol):
    """G_ex/RT at fixed points, over mixtures of some compositions, the rows of a basis.

    Their proportions q are (basis, rows). The rows come last, for NumPy is fastest along a long
    last axis.
    """

    def elsewhere(self, P: Array, T: Array) -> ExcessSurface:
        """Return the same term at other points."""

    def table(self, q: Array) -> Array:
        """Return G_ex/RT of every mixture at every point, as (points, rows)."""

    def potentials(self, at: IntArray, q: Array) -> Array:
        """Return mu_ex/RT of the basis, in the shape of q; `at` gives each row's point."""

    def derivatives(self, at: IntArray, q: Array) -> tuple[Array, Array]:
        """Return `potentials`, and their Hessian d(mu_i/RT)/dn_j in one mole, as (i, j, rows)."""


class _NumericalSurface:
    def __init__(
        self,
        model: Excess,
        P: Array,
        T: Array,
        p: Parameters,
        ends: Sequence[EndMember],
        basis: Array,
    ) -> None:
        self.model, self.P, self.T, self.p, self.basis = model, P, T, p, basis
        self.ends = [_Tabulated(end, P, T) for end in ends]

    def elsewhere(self, P: Array, T: Array) -> _NumericalSurface:
        return _NumericalSurface(self.model, P, T, self.p, [e.end for e in self.ends], self.basis)

    def table(self, q: Array) -> Array:
        at = np.arange(len(self.T))[:, None].repeat(q.shape[1], axis=1)
        x = np.broadcast_to(q.T @ self.basis, (*at.shape, self.basis.shape[1]))
        T = self.T[at]
        return self.model.excess(self.P[at], T, x, self.p, self._ends(at)) / (R * T)

    def potentials(self, at: IntArray, q: Array) -> Array:
        T = self.T[at]
        own = self.model.excess_potentials(self.P[at], T, q.T @ self.basis, self.p, self._ends(at))
        return self.basis @ own.T / (R * T)

    def derivatives(self, at: IntArray, q: Array) -> tuple[Array, Array]:
        size, rows = q.shape
        steps = 1e-5 * np.maximum(q, 1e-2)
        trials = q[:, None] + np.eye(size, size + 1, 1)[..., None] * steps[:, None]
        trials /= trials.sum(axis=0)
        found = self.potentials(np.tile(at, size + 1), trials.reshape(size, -1))
        found = found.reshape(size, size + 1, rows)
        hessian = (found[:, 1:] - found[:, :1]) / steps
        return found[:, 0], (hessian + hessian.swapaxes(0, 1)) / 2

    def _ends(self, at: IntArray) -> list[_Tabulated]:
        for end in self.ends:
            end.at = at
        return self.ends


class _Tabulated:
    """An end-member whose properties at a surface's points are computed once.

    A model may ask for them at every step, and a fluid's volume is slow to find.
    """

    def __init__(self, end: EndMember, P: Array, T: Array) -> None:
        self.name, self.end, self.P, self.T = end.name, end, P, T
        self.at: IntArray = np.arange(len(P))  # the points that the model is being asked about
        self.known: dict[str, Array] = {}

    def evaluate(self, quantity: str, P: Array, T: Array) -> Array:
        if not (np.array_equal(self.P[self.at], P) and np.array_equal(self.T[self.at], T)):
            return self.end.evaluate(quantity, P, T)
        if quantity not in self.known:
            self.known[quantity] = self.end.evaluate(quantity, self.P, self.T)
        return self.known[quantity][self.at]
