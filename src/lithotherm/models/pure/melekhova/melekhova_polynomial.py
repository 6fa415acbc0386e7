"""The polynomials onto which Melekhova and Dorogokupets (2002, Table 2) project their phases.

    Cp = c1 + c2 T + c3 T^2 + c4 T^3 + c5 / sqrt(T)
    alpha = a1 + a2 T + a3 / T^2
    K_T = K0 + dKdT (T - 298.15 K)

These hold at 1 bar. The paper gives no form for higher pressures; here it is Murnaghan's.
"""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.models.base import Model, Parameter, Parameters, Range

_POWERS = {"c1": 0, "c2": 1, "c3": 2, "c4": 3, "c5": -0.5}


class MelekhovaPolynomial(Model):
    """G and V in closed form; the rest are their numerical derivatives."""

    parameters = MappingProxyType(
        {
            "H0": Parameter("J/mol", 3e4, "enthalpy", per_atom=True),
            "S0": Parameter("J/(mol K)", 15, "entropy", per_atom=True, lower=0),
            "V0": Parameter("m3/mol", 5e-6, "volume", per_atom=True, lower=0),
            "c1": Parameter("J/(mol K)", 30, "heat_capacity", per_atom=True),
            "c2": Parameter("J/(mol K2)", 0.03, "heat_capacity", per_atom=True),
            "c3": Parameter("J/(mol K3)", 1e-5, "heat_capacity", per_atom=True),
            "c4": Parameter("J/(mol K4)", 3e-9, "heat_capacity", per_atom=True),
            "c5": Parameter("J/(mol K0.5)", 600, "heat_capacity", per_atom=True),
            "a1": Parameter("1/K", 5e-5, "expansivity"),
            "a2": Parameter("1/K2", 3e-8, "expansivity"),
            "a3": Parameter("K", 3, "expansivity"),
            "K0": Parameter("Pa", 2e11, "compressibility", lower=1e8),
            "K0_prime": Parameter("1", 5, "compressibility", lower=1.5),
            "dKdT": Parameter("Pa/K", 5e7, "compressibility"),
        }
    )
    limits = Range(T_REF, 2000, 0, 10 * GPA)
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        gibbs = p["H0"] - T * p["S0"]
        for name, n in _POWERS.items():
            entropy = (T**n - T_REF**n) / n if n else np.log(T / T_REF)
            gibbs = gibbs + p[name] * ((T ** (n + 1) - T_REF ** (n + 1)) / (n + 1) - T * entropy)
        V, K = _at_1_bar(T, p)
        rise = p["K0_prime"]
        return gibbs + V * K / (rise - 1) * ((1 + rise * (P - P_REF) / K) ** (1 - 1 / rise) - 1)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        V, K = _at_1_bar(T, p)
        return V * (1 + p["K0_prime"] * (P - P_REF) / K) ** (-1 / p["K0_prime"])


def _at_1_bar(T: Array, p: Parameters) -> tuple[Array, Array]:
    """Return V and K_T."""
    heating = T - T_REF
    strain = heating * (p["a1"] + p["a2"] * (T + T_REF) / 2 + p["a3"] / (T * T_REF))
    return p["V0"] * np.exp(strain), p["K0"] + p["dKdT"] * heating


MODEL = MelekhovaPolynomial()
