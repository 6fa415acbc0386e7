"""What a model of a solution provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Protocol

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters, Range

SMALLEST_FRACTION = 1e-300


class EndMember(Protocol):
    """A component of a solution, for the models that need its properties, such as its volume."""

    def evaluate(self, quantity: str, P: Array, T: Array) -> Array: ...


class Mixing(ABC):
    """The Gibbs energy of mixing, per mole of end-member formula units.

    P (Pa) and T (K) have one shape; the mole fractions x have that shape and a last axis of
    components. The parameter `sites` (1 if absent) multiplies the ideal term. Only `excess` is
    required, and chemical potentials follow by differentiating it.
    """

    limits: ClassVar[Range] = Range()

    @abstractmethod
    def parameter(self, name: str) -> Parameter | None:
        """Describe a parameter other than `sites`, or return None if the model has none such."""

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        """Return (parameter, cause and remedy) for each fault beyond a bad value."""
        return []

    @abstractmethod
    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return the excess Gibbs energy, in J/mol."""

    def ideal_potentials(self, T: Array, x: Array, p: Parameters) -> Array:
        """Return RT ln(ideal activity) of each component, in J/mol."""
        return p.get("sites", 1) * R * T[..., None] * np.log(np.maximum(x, SMALLEST_FRACTION))

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return RT ln(activity coefficient): G_ex plus its slope toward each pure component."""
        step = 1e-5
        potentials = []
        for corner in np.eye(x.shape[-1]):
            ahead = self.excess(P, T, x + step * (corner - x), p, ends)
            behind = self.excess(P, T, x - step * (corner - x), p, ends)
            potentials.append((ahead - behind) / (2 * step))
        return self.excess(P, T, x, p, ends)[..., None] + np.stack(potentials, axis=-1)

    def gibbs(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return the Gibbs energy of mixing, in J/mol."""
        return (x * self.ideal_potentials(T, x, p)).sum(axis=-1) + self.excess(P, T, x, p, ends)

    def potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        """Return RT ln(activity) of each component, in J/mol."""
        return self.ideal_potentials(T, x, p) + self.excess_potentials(P, T, x, p, ends)
