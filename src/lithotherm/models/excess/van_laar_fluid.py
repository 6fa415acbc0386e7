"""Two fluids in the asymmetric van Laar model of Holland and Powell (2003).

Contrib. Mineral. Petrol. 145, 492-501. The size of each molecule is the volume of its pure fluid
at P and T, and W = a (V1 + V2) / (V1 V2), so that

    G_excess = 2 a x1 x2 / (x1 V1 + x2 V2).

Mixing turns ideal as the fluids expand. The model is for supercritical fluids: a pure volume
jumps at the boiling curve, and the excess jumps with it.
"""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import GPA, Array
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.excess.base import EndMember, Excess

_ATTRACTION = Parameter("J m3/mol2", 0.1)


class VanLaarFluid(Excess):
    """A binary fluid with one parameter, `a`."""

    limits = Range(573.15, 2000, 0, 5 * GPA)

    def parameter(self, name: str) -> Parameter | None:
        return _ATTRACTION if name == "a" else None

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        faults = []
        if components != 2:
            faults.append(("components", f"This model mixes two fluids, not {components}."))
        if "a" not in p:
            faults.append(("a", "This model needs a. Give 0 for ideal mixing."))
        return faults

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return 2 * p["a"] * x.prod(axis=-1) / (x * _volumes(P, T, ends)).sum(axis=-1)

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        volumes = _volumes(P, T, ends)
        mean = (x * volumes).sum(axis=-1, keepdims=True)
        return 2 * p["a"] * (x * x * volumes)[..., ::-1] / mean**2


def _volumes(P: Array, T: Array, ends: Sequence[EndMember]) -> Array:
    return np.stack([end.evaluate("volume", P, T) for end in ends], axis=-1)


MODEL = VanLaarFluid()
