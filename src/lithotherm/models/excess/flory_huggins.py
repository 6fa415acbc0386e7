"""Flory-Huggins (athermal) mixing of components of unequal size.

    G_mix = sites x RT sum of xi ln(phi_i),    phi_i = xi ri / sum of xj rj

After Fei, Saxena and Eriksson (1986). The sizes r are size1, size2..., or else the end-members'
volumes. With constant sizes there is no enthalpy of mixing.
"""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess import _sizes
from lithotherm.models.excess.base import EndMember, Excess


class FloryHuggins(Excess):
    """The excess is the difference between volume fractions and mole fractions."""

    def parameter(self, name: str) -> Parameter | None:
        return _sizes.parameter(name)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        return _sizes.problems(p, components)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        sizes = _sizes.sizes(P, T, p, ends)
        relative = sizes / (x * sizes).sum(axis=-1, keepdims=True)
        return p.get("sites", 1) * R * T * (x * np.log(relative)).sum(axis=-1)


MODEL = FloryHuggins()
