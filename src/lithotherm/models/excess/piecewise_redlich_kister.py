"""A Redlich-Kister series with a second set of coefficients beyond one composition.

This is the MgO-SiO2 liquid of Scanlon (1988), Table 25. Where component 1 exceeds `join` in the
binary 12, a parameter such as `basic_H_A12` replaces `H_A12`. Nothing makes the two pieces meet,
so the potentials jump there. The thesis does not say how the second set enters a larger system;
here it holds where x1 - x2, the variable of that binary's series, exceeds its value at the join.
"""

from __future__ import annotations

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess.redlich_kister import RedlichKister

BASIC = "basic_"
JOIN = Parameter("1", 1.0, lower=0, upper=1)
_ROUNDING = 1e-9  # a composition at the join takes the first set


def _basic_set(p: Parameters) -> Parameters:
    return {**p, **{k.removeprefix(BASIC): v for k, v in p.items() if k.startswith(BASIC)}}


class PiecewiseRedlichKister(RedlichKister):
    def parameter(self, name: str) -> Parameter | None:
        return JOIN if name == "join" else super().parameter(name.removeprefix(BASIC))

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        missing = ("join", "It is missing. Give the mole fraction at which the sets change.")
        return super().problems(_basic_set(p), components) + [missing] * ("join" not in p)

    def _sum(self, P: Array, T: Array, x: Array, p: Parameters, rows: slice) -> Array:
        acid = super()._sum(P, T, x, p, rows)
        beyond = x[..., 0] - x[..., 1] > 2 * p["join"] - 1 + _ROUNDING
        if not beyond.any():
            return acid
        return np.where(beyond[..., None], super()._sum(P, T, x, _basic_set(p), rows), acid)


MODEL = PiecewiseRedlichKister()
