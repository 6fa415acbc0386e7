"""The modified Tait equation with an Einstein thermal pressure (Holland and Powell 2011).

V / V0 = 1 - a (1 - (1 + b (P - Pth))^-c), with P counted from 1 bar and Pth from 298.15 K. The
functions return what compression adds to each property at 1 bar. Once the crystal at 1 bar has
expanded without limit (b Pth > 1), G, S and Cp are NaN.
"""

import numpy as np

from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.models.base import Parameter, Parameters

PARAMETERS = {
    "V0": Parameter("m3/mol", 2e-6, "volume", per_atom=True, lower=0),
    "alpha0": Parameter("1/K", 3e-5, "expansivity", lower=0),
    "K0": Parameter("Pa", 1e11, "compressibility", lower=1e8),
    "K0_prime": Parameter("1", 4, "compressibility", lower=1),
    "K0_double_prime": Parameter("1/Pa", 1e-10, required=False),
    "T_einstein": Parameter("K", 500, required=False, lower=1),
}


def einstein_temperature(p: Parameters) -> Array:
    """Return T_einstein if given, or else its estimate from the entropy per atom, in K."""
    return p["T_einstein"] if "T_einstein" in p else 10636 / (p["S0"] / p["atoms"] + 6.44)


def modulus_curvature(p: Parameters) -> Array:
    """Return K0_double_prime if given, or else -K0_prime / K0, in 1/Pa."""
    return p["K0_double_prime"] if "K0_double_prime" in p else -p["K0_prime"] / p["K0"]


class Tait:
    """The equation of state of one solid at given P (Pa) and T (K)."""

    def __init__(self, P: Array, T: Array, p: Parameters) -> None:
        modulus, first = p["K0"], p["K0_prime"]
        second = modulus * modulus_curvature(p)
        self.a = (1 + first) / (1 + first + second)
        self.b = (first - second / (1 + first)) / modulus
        self.c = (1 + first + second) / (first * first + first - second)
        self.V0, self.T, self.pressure = p["V0"], T, P - P_REF

        theta = einstein_temperature(p)
        self.u = theta / T
        self.occupancy = 1 / (np.exp(self.u) - 1)
        reference = 1 / (np.exp(theta / T_REF) - 1)
        # Pth = amplitude (occupancy - reference), whose slope at 298.15 K is alpha0 K0.
        self.amplitude = p["alpha0"] * modulus * T_REF**2 / (theta * reference * (1 + reference))
        softening = self.b * self.amplitude
        self.at_1_bar = 1 + softening * reference - softening * self.occupancy  # 1 - b Pth
        self.at_pressure = self.at_1_bar + self.b * self.pressure

    def gibbs(self) -> Array:
        """Return the integral of V dP, in J/mol."""
        size = self.V0 * self.a / (self.b * (1 - self.c))
        return self.V0 * (1 - self.a) * self.pressure + size * self._change(1 - self.c)

    def volume(self) -> Array:
        """Return V, in m3/mol."""
        return self.V0 * (1 - self.a) + self.V0 * self.a * self.at_pressure**-self.c

    def entropy(self) -> Array:
        """Return S(P) - S(1 bar), in J/(mol K)."""
        return self.V0 * self.a * self._thermal_slope() * self._change(-self.c)

    def heat_capacity(self) -> Array:
        """Return Cp(P) - Cp(1 bar), in J/(mol K)."""
        rise = self._thermal_slope()
        bend = (self.u * (1 + 2 * self.occupancy) - 2) * self._change(-self.c)
        softening = self.T * rise * self.b * self.c * self._change(-self.c - 1)
        return self.V0 * self.a * rise * (bend + softening)

    def _thermal_slope(self) -> Array:
        return self.amplitude * self.occupancy * (1 + self.occupancy) * self.u / self.T

    def _change(self, power: Array) -> Array:
        return self.at_pressure**power - self.at_1_bar**power
