"""The van Laar mixture of C-H-O fluids of Saxena and Fei (1988, eqs 15-24).

    G_ex = sum over i < j of xi xj Wij Vi Vj / (Vi + Vj), over the sum of xk Vk
    Wij = WHij - T WSij + T^2 WCij + P WVij

V is the molar volume of a pure fluid at P and T. This gives their binary and ternary activity
coefficients, and holds for more components. Their fits of W reach 1 GPa and 1473 K.
"""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from lithotherm.core.constants import GPA, Array
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.excess import _sizes
from lithotherm.models.excess._interactions import Interacting, energy
from lithotherm.models.excess.base import EndMember

_NAME = re.compile(r"W([HSVC])([1-9])([1-9])")
_CURVATURE = Parameter("J/(mol K2)", 0.01, required=False)


class FeiVanLaar(Interacting):
    """W is symmetric, and is named with i < j. The chemical potentials are in closed form."""

    limits = Range(T_min=400, T_max=1473, P_max=1 * GPA)

    def parameter(self, name: str) -> Parameter | None:
        match = _NAME.fullmatch(name)
        if not match or match[2] >= match[3]:
            return None
        return _CURVATURE if match[1] == "C" else super().parameter(name)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return (x * self.excess_potentials(P, T, x, p, ends)).sum(axis=-1)

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        V = _sizes.sizes(P, T, {}, ends)
        share = x * V / (x * V).sum(axis=-1, keepdims=True)
        slopes = np.zeros(x.shape)
        for i, j in combinations(range(len(ends)), 2):
            W = energy(P, T, p, i, j) + p.get(f"WC{i + 1}{j + 1}", 0.0) * T * T
            per_volume = W / (V[..., i] + V[..., j])
            slopes[..., i] += share[..., j] * per_volume
            slopes[..., j] += share[..., i] * per_volume
        return V * (slopes - (share * slopes).sum(axis=-1, keepdims=True) / 2)


MODEL = FeiVanLaar()
