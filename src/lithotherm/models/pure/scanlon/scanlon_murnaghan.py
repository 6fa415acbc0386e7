"""Scanlon (1988): properties anchored at 1000 K, and the Murnaghan-logarithmic volume.

    V = V0 (1 + N p/K0)^(-1/N)        K0 = K1000 (V1000/V0)^N        eq. 48
    V0 = V1000 (1 + v01 t + ... + v04 t^4),    p = P - 1 bar,    t = T - 1000 K

Thermal expansion thus fixes dK/dT, with no further parameter.
"""

from types import MappingProxyType

from lithotherm.core.constants import GPA, P_REF, Array
from lithotherm.models.base import Parameter, Parameters, Range
from lithotherm.models.pure.scanlon._anchored import (
    EXPANSION,
    T0,
    THERMAL,
    VOLUME,
    Anchored,
    horner,
)


def _expansion(T: Array, p: Parameters, derivative: int = 0) -> Array:
    """Return V0/V1000, or a derivative of it by T."""
    return horner([1.0, *(p.get(name, 0.0) for name in EXPANSION)], T - T0, derivative)


class MurnaghanLogarithmic(Anchored):
    parameters = MappingProxyType(
        {
            **THERMAL,
            "V1000": VOLUME,
            **EXPANSION,
            "K1000": Parameter("Pa", 200 * GPA, "compressibility", lower=0.1 * GPA),
            "N": Parameter("1", 5.0, "compressibility", lower=1.1),
        }
    )
    limits = Range()

    def work(self, rise: Array, T: Array, p: Parameters, derivative: int) -> Array:
        N, expansion = p["N"], _expansion(T, p)
        V0, K0 = p["V1000"] * expansion, p["K1000"] * expansion**-N
        stiffening = 1 + N * rise / K0
        V = V0 * stiffening ** (-1 / N)
        work = K0 * (V * stiffening - V0) / (N - 1)
        if derivative == 0:
            return work
        alpha = _expansion(T, p, 1) / expansion
        by_log_volume = (1 - N) * work + N * rise * V
        if derivative == 1:
            return alpha * by_log_volume
        bend = _expansion(T, p, 2) / expansion - N * alpha**2
        return bend * by_log_volume + alpha**2 * N * rise * V / stiffening

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        # K V^N is the same at every P and T.
        return p["V1000"] * (p["K1000"] / self.bulk_modulus(P, T, p)) ** (1 / p["N"])

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        return p["K1000"] * _expansion(T, p) ** -p["N"] + p["N"] * (P - P_REF)


MODEL = MurnaghanLogarithmic()
