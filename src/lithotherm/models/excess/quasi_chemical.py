"""Guggenheim's quasi-chemical model of a binary, with contact factors q1 + q2 = 2.

    G_ex = sites x (Z/2) RT sum over i of xi qi ln[(b + 2 fi - 1) / (fi (b + 1))]
    fi = xi qi / (x1 q1 + x2 q2),    b = sqrt(1 + 4 x1 x2 [exp(2 W12 / ZRT) - 1])

After Fei, Saxena and Eriksson (1986). b holds x1 x2, not f1 f2: only so are their fits met.
"""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess._interactions import Interacting, energy, missing, wrong_count
from lithotherm.models.excess.base import EndMember

_OWN = {
    "Z": Parameter("1", 6.0, lower=1),
    "q1": Parameter("1", 1.0, required=False, lower=0.01, upper=1.99),
}


class QuasiChemical(Interacting):
    """Z is the coordination number, and q1 is 1 if absent."""

    def parameter(self, name: str) -> Parameter | None:
        return _OWN.get(name) or (super().parameter(name) if name.endswith("12") else None)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        return missing(p, "Z") + wrong_count(components, 2)

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        q = np.array([p.get("q1", 1.0), 2 - p.get("q1", 1.0)])
        preference = np.expm1(2 * energy(P, T, p, 0, 1) / (p["Z"] * R * T))
        b = np.sqrt(1 + 4 * x[..., 0] * x[..., 1] * preference)[..., None]
        # (b - 1)/fi, in a form that holds where a component is absent.
        surplus = 4 * x[..., ::-1] * (preference * (x @ q))[..., None] / (q * (b + 1))
        contacts = (x * q * np.log((surplus + 2) / (b + 1))).sum(axis=-1)
        return p.get("sites", 1) * p["Z"] / 2 * R * T * contacts


MODEL = QuasiChemical()
