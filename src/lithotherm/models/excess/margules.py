"""Asymmetric Margules mixing on sites, with Kohler's rule for more than two components.

    G_ex = sites x sum over i < j of xi xj (Wij xj + Wji xi) / (xi + xj)
    Wij = WHij - T WSij + P WVij

After Fei (1989, chapter 2). W is per mole of sites, so for a binary Wij is RT ln(activity
coefficient) of i at infinite dilution in j, on one site. An absent W is zero.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameters
from lithotherm.models.excess._interactions import Interacting, energy
from lithotherm.models.excess.base import SMALLEST_FRACTION, EndMember


def _pairs(
    P: Array, T: Array, x: Array, p: Parameters
) -> Iterator[tuple[int, int, Array, Array, Array]]:
    """Yield i, j, the share of j in the pair, Wij and Wji."""
    for i, j in combinations(range(x.shape[-1]), 2):
        share = x[..., j] / np.maximum(x[..., i] + x[..., j], SMALLEST_FRACTION)
        yield i, j, share, energy(P, T, p, i, j), energy(P, T, p, j, i)


class Margules(Interacting):
    """The chemical potentials are in closed form."""

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        total = np.zeros(x.shape[:-1])
        for i, j, share, Wij, Wji in _pairs(P, T, x, p):
            total += x[..., i] * x[..., j] * (Wji + (Wij - Wji) * share)
        return p.get("sites", 1) * total

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        # G_ex is homogeneous of degree two in x, so a potential is its slope less itself.
        slopes, total = np.zeros(x.shape), np.zeros(x.shape[:-1])
        for i, j, share, Wij, Wji in _pairs(P, T, x, p):
            mean = Wji + (Wij - Wji) * share
            slopes[..., i] += x[..., j] * (mean + (1 - share) * (Wji - mean))
            slopes[..., j] += x[..., i] * (mean + share * (Wij - mean))
            total += x[..., i] * x[..., j] * mean
        return p.get("sites", 1) * (slopes - total[..., None])


MODEL = Margules()
