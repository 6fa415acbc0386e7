"""The non-random two-liquid model.

    G_ex = sites x sum over i of xi (sum over j of xj Eji Wji) / (sum over j of xj Eji)
    Eji = exp(-alpha Wji / RT)

After Fei, Saxena and Eriksson (1986), whose w12 - w22 is W12 and whose w12 - w11 is W21.
"""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess._interactions import Interacting, energies, missing
from lithotherm.models.excess.base import EndMember

_ALPHA = Parameter("1", 0.5, lower=0)


class Nrtl(Interacting):
    """For any number of components, with one non-randomness `alpha`."""

    def parameter(self, name: str) -> Parameter | None:
        return _ALPHA if name == "alpha" else super().parameter(name)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        return missing(p, "alpha") + super().problems(p, components)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        W = energies(P, T, p, len(ends))
        local = x[..., :, None] * np.exp(-p["alpha"] * W / (R * T[..., None, None]))
        around_each = (local * W).sum(axis=-2) / local.sum(axis=-2)
        return p.get("sites", 1) * (x * around_each).sum(axis=-1)


MODEL = Nrtl()
