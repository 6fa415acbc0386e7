"""Hillert's asymmetric extension of Margules binaries to a ternary; component 1 is the odd one.

    G_ex = sites x [x2/(1 - x1) G12(x1) + x3/(1 - x1) G13(x1) + x2 x3/(v23 v32) G23(v23)]
    v23 = (1 + x2 - x3)/2 = 1 - v32

This is the standard form of the model that Fei, Saxena and Eriksson (1986) compare with Kohler's.
"""

from collections.abc import Sequence

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameters
from lithotherm.models.excess._interactions import Interacting, energy, wrong_count
from lithotherm.models.excess.base import EndMember


class Hillert(Interacting):
    """For three components."""

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        return wrong_count(components, 3) + super().problems(p, components)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        def binary(i: int, j: int, share: Array) -> Array:
            """Return xi xj times the mean W of the binary in which i has this share."""
            mean = energy(P, T, p, i, j) * (1 - share) + energy(P, T, p, j, i) * share
            return x[..., i] * x[..., j] * mean

        odd, v23 = x[..., 0], (1 + x[..., 1] - x[..., 2]) / 2
        return p.get("sites", 1) * (binary(0, 1, odd) + binary(0, 2, odd) + binary(1, 2, v23))


MODEL = Hillert()
