"""Wohl's extension of asymmetric Margules binaries to more components.

    G_ex = sites x [sum over i < j of xi xj (Wij xj + Wji xi)
                    + sum over i < j < k of xi xj xk (half the sum of their six W - Cijk)]

After Fei, Saxena and Eriksson (1986). An absent ternary constant C is zero.
"""

import re
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess._interactions import TERMS, Interacting, energy, margules_binary
from lithotherm.models.excess.base import EndMember

_TERNARY = re.compile(r"C[1-9]{3}")


class Wohl(Interacting):
    """For any number of components."""

    signed = True

    def parameter(self, name: str) -> Parameter | None:
        return TERMS["WH"] if _TERNARY.fullmatch(name) else super().parameter(name)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        known = {_constant(trio) for trio in combinations(range(components), 3)}
        remedy = f"Name three of the {components} components in rising order, as in C123."
        strays = [(name, remedy) for name in filter(_TERNARY.fullmatch, p) if name not in known]
        return strays + super().problems(p, components)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        each = range(len(ends))
        W = {pair: energy(P, T, p, *pair) for pair in permutations(each, 2)}
        total = np.zeros(x.shape[:-1])
        for i, j in combinations(each, 2):
            total += margules_binary(x[..., i], x[..., j], W[i, j], W[j, i])
        for trio in combinations(each, 3):
            ternary = sum(W[pair] for pair in permutations(trio, 2)) / 2 - p.get(_constant(trio), 0)
            total += x[..., trio].prod(axis=-1) * ternary
        return p.get("sites", 1) * total


def _constant(trio: Sequence[int]) -> str:
    return "C" + "".join(str(i + 1) for i in trio)


MODEL = Wohl()
