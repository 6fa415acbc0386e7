"""Scanlon (1988): properties anchored at 1000 K (`_anchored`), and the volume polynomial

    V = V1000 (1 + sum of v_ji p^j t^i),    p = P - 1 bar,    t = T - 1000 K

with j up to 6 and i up to 4. It runs away outside the range over which it was made. A phase
with no V1000 has no volume, and is defined at 1 bar only.
"""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, Array
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.pure.scanlon._anchored import (
    EXPANSION,
    POWERS_OF_T,
    T0,
    THERMAL,
    VOLUME,
    Anchored,
    horner,
)

_NAMES = [[f"v{j}{i}" for i in POWERS_OF_T] for j in range(7)]
_COMPRESSION = {
    name: Parameter(
        f"1/(Pa{j} K{i})" if i else f"1/Pa{j}",
        0.1 / (T0**i * (4 * GPA) ** j),
        "compressibility",
        required=False,
    )
    for j, row in enumerate(_NAMES)
    for i, name in enumerate(row)
    if j
}


def _powers_of_pressure(T: Array, p: Parameters, derivative: int = 0) -> list[Array]:
    """Return the coefficient of each power of p in V, or its derivative by T."""
    given, t = {**p, "v00": 1.0}, T - T0
    rows = ([given.get(name, 0.0) for name in row] for row in _NAMES)
    return [p.get("V1000", np.nan) * horner(row, t, derivative) for row in rows]


class Polynomial(Anchored):
    parameters = MappingProxyType(
        {**THERMAL, "V1000": replace(VOLUME, required=False), **EXPANSION, **_COMPRESSION}
    )
    limits = Range(T_max=2000.0, P_max=10 * GPA)

    def work(self, rise: Array, T: Array, p: Parameters, derivative: int) -> Array:
        if "V1000" not in p:
            return np.where(np.abs(rise) <= P_REF, 0.0, np.nan)
        powers = _powers_of_pressure(T, p, derivative)
        return rise * horner([c / n for n, c in enumerate(powers, 1)], rise)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return horner(_powers_of_pressure(T, p), P - P_REF)


MODEL = Polynomial()
