"""Wilson's local-composition model, which cannot unmix.

    G_ex = -sites x RT sum over i of xi ln(sum over j of xj (rj/ri) exp(-Wij/RT))

After Fei, Saxena and Eriksson (1986), whose w12 - w11 is W12 and whose w12 - w22 is W21. The sizes
r are size1, size2..., or else the end-members' volumes.
"""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess import _sizes
from lithotherm.models.excess._interactions import Interacting, energies
from lithotherm.models.excess.base import EndMember


class Wilson(Interacting):
    """For any number of components."""

    def parameter(self, name: str) -> Parameter | None:
        return _sizes.parameter(name) or super().parameter(name)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        return _sizes.problems(p, components) + super().problems(p, components)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        sizes = _sizes.sizes(P, T, p, ends)
        factors = np.exp(-energies(P, T, p, len(ends)) / (R * T[..., None, None]))
        local = np.einsum("...ij,...j->...i", factors, x * sizes) / sizes
        return -p.get("sites", 1) * R * T * (x * np.log(local)).sum(axis=-1)


MODEL = Wilson()
