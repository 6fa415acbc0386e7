"""The heat capacity of Holland and Powell (2011) and its integrals, at 1 bar.

Cp = cp_a + cp_b T + cp_c / T^2 + cp_d / sqrt(T), in J/(mol K), for solids and ideal gases.
"""

import math

import numpy as np

from lithotherm.core.constants import T_REF, Array
from lithotherm.models.base import Parameter, Parameters

PARAMETERS = {
    "H0": Parameter("J/mol", 3e4, "enthalpy", per_atom=True),
    "S0": Parameter("J/(mol K)", 15, "entropy", per_atom=True, lower=0),
    "cp_a": Parameter("J/(mol K)", 30, "heat_capacity", per_atom=True),
    "cp_b": Parameter("J/(mol K2)", 0.01, "heat_capacity", per_atom=True),
    "cp_c": Parameter("J K/mol", 2e6, "heat_capacity", per_atom=True),
    "cp_d": Parameter("J/(mol K0.5)", 600, "heat_capacity", per_atom=True),
}
_ROOT_REF, _LOG_REF = math.sqrt(T_REF), math.log(T_REF)


def heat_capacity(T: Array, p: Parameters) -> Array:
    """Return Cp, in J/(mol K)."""
    return p["cp_a"] + p["cp_b"] * T + p["cp_c"] / (T * T) + p["cp_d"] / np.sqrt(T)


def entropy(T: Array, p: Parameters) -> Array:
    """Return S0 plus the integral of Cp / T from 298.15 K, in J/(mol K)."""
    a, b, c, d = p["cp_a"], p["cp_b"], p["cp_c"], p["cp_d"]
    return _entropy_constant(p) + a * np.log(T) + b * T - c / 2 / (T * T) - 2 * d / np.sqrt(T)


def gibbs(T: Array, p: Parameters) -> Array:
    """Return H - TS, in J/mol, with like powers of T gathered."""
    a, b, c, d = p["cp_a"], p["cp_b"], p["cp_c"], p["cp_d"]
    constant = p["H0"] - (a * T_REF + b / 2 * T_REF**2 - c / T_REF + 2 * d * _ROOT_REF)
    per_kelvin = a - _entropy_constant(p) - a * np.log(T) - b / 2 * T
    return constant + T * per_kelvin - c / 2 / T + 4 * d * np.sqrt(T)


def _entropy_constant(p: Parameters) -> Array:
    a, b, c, d = p["cp_a"], p["cp_b"], p["cp_c"], p["cp_d"]
    return p["S0"] - (a * _LOG_REF + b * T_REF - c / 2 / T_REF**2 - 2 * d / _ROOT_REF)
