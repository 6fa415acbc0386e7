"""Scanlon (1988): a phase with a lambda transition, by Pippard's relations (eqs. 70, 79, 80).

Above the lambda line it is the high form, a `scanlon_polynomial`. At theta = T_lambda(P) - T below,

    G = G_high - (1/r1) int f dtheta     S = S_high - f/r1     V = V_high - (dT_lambda/dP) f/r1
    f^2 = f1 theta + ... + f4 theta^4    T_lambda = T_lambda0 + r1 p + r2 p^2 + r3 p^3

with p = P - 1 bar; above P_straight the line goes on with the slope r_straight. More than
theta_join below the line the phase is the low form, a second polynomial whose parameters start
with `low_`. That join is open: `open_join` gives its size. Without low_H1000 and low_S1000, the
low form takes the two values that close it at 1 bar.
"""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, Array
from lithotherm.models.base import Model, Parameter, Parameters, Range, slope
from lithotherm.models.pure.scanlon import _anchored
from lithotherm.models.pure.scanlon.scanlon_polynomial import MODEL as POLYNOMIAL

LOW = "low_"
_ANCHORS = ("H1000", "S1000")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def lambda_line(P: Array, p: Parameters) -> tuple[Array, Array]:
    """Return the temperature of the transition (K) and its slope (K/Pa)."""
    cubic = [p["T_lambda0"], p["r1"], p["r2"], p["r3"]]
    curved = np.minimum(P - P_REF, p["P_straight"])
    beyond = P - P_REF - curved
    T = _anchored.horner(cubic, curved) + p["r_straight"] * beyond
    return T, np.where(beyond > 0, p["r_straight"], _anchored.horner(cubic, curved, 1))


def _square(theta: Array, p: Parameters, derivative: int = 0) -> Array:
    return _anchored.horner([0.0, p["f1"], p["f2"], p["f3"], p["f4"]], theta, derivative)


def near_line(quantity: str, P: Array, T: Array, p: Parameters) -> Array:
    """Return gibbs, entropy, volume or heat_capacity of the high form with Pippard's terms."""
    T_lambda, r = lambda_line(P, p)
    theta = np.clip(T_lambda - T, 0, 2 * p["theta_join"])  # f is not real far below the join
    f = np.sqrt(_square(theta, p))
    if quantity == "gibbs":
        # Quadrature in the square root of theta, in which f is smooth.
        nodes = zip((_NODES + 1) / 2, _WEIGHTS, strict=True)
        change = -theta * sum(w * s * np.sqrt(_square(theta * s**2, p)) for s, w in nodes)
    elif quantity == "heat_capacity":
        change = T * _square(theta, p, 1) / np.where(theta > 0, 2 * f, np.inf)
    else:
        change = -f * (r if quantity == "volume" else 1)
    return getattr(POLYNOMIAL, quantity)(P, T, p) + change / p["r1"]


def low_form(p: Parameters) -> Parameters:
    """Return the parameters of the low form's polynomial."""
    low = {name.removeprefix(LOW): value for name, value in p.items() if name.startswith(LOW)}
    if "H1000" not in low:
        T = np.asarray(p["T_lambda0"] - p["theta_join"], dtype=float)
        G, S = (near_line(quantity, np.asarray(P_REF), T, p) for quantity in ("gibbs", "entropy"))
        unanchored = low | dict.fromkeys(_ANCHORS, 0.0)
        low["H1000"] = G + T * S - _anchored.enthalpy(T, unanchored)
        low["S1000"] = S - _anchored.entropy(T, unanchored)
    return low


def open_join(quantity: str, P: Array, p: Parameters) -> Array:
    """Return the low form's gibbs, entropy or volume less Pippard's, where they meet."""
    T = lambda_line(P, p)[0] - p["theta_join"]
    return getattr(POLYNOMIAL, quantity)(P, T, low_form(p)) - near_line(quantity, P, T, p)


class Pippard(Model):
    parameters = MappingProxyType(
        {
            **POLYNOMIAL.parameters,
            **{
                LOW + name: replace(found, required=found.required and name not in _ANCHORS)
                for name, found in POLYNOMIAL.parameters.items()
            },
            "T_lambda0": Parameter("K", 1e3, "ordering", lower=0),
            "r1": Parameter("K/Pa", 1e-6, "ordering"),
            "r2": Parameter("K/Pa2", 1e-16, "ordering"),
            "r3": Parameter("K/Pa3", 1e-26, "ordering"),
            "P_straight": Parameter("Pa", GPA, lower=0),
            "r_straight": Parameter("K/Pa", 1e-6, "ordering"),
            **{
                f"f{n}": Parameter(f"m3^2/(mol2 K{n})", 1e-12 / 100**n, "ordering")
                for n in (1, 2, 3, 4)
            },
            "theta_join": Parameter("K", 100.0, lower=0),
        }
    )
    limits = Range(T_max=2000.0, P_max=4 * GPA)
    stacks = True

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        half_given = (LOW + "H1000" in p) != (LOW + "S1000" in p)
        remedy = "Give both low_H1000 and low_S1000, or neither."
        return POLYNOMIAL.problems(p) + [(LOW + "S1000", remedy)] * half_given

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return self._piecewise("gibbs", P, T, p)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return self._piecewise("entropy", P, T, p)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return self._piecewise("volume", P, T, p)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return self._piecewise("heat_capacity", P, T, p)

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        low = self._is_low(P, T, p)
        return slope(lambda at: np.log(self._piece("volume", P, at, p, low)), T, 1e-2)

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        low = self._is_low(P, T, p)
        return -1 / slope(lambda at: np.log(self._piece("volume", at, T, p, low)), P, 1e4)

    def _is_low(self, P: Array, T: Array, p: Parameters) -> Array:
        return lambda_line(P, p)[0] - T > p["theta_join"]

    def _piecewise(self, quantity: str, P: Array, T: Array, p: Parameters) -> Array:
        return self._piece(quantity, P, T, p, self._is_low(P, T, p))

    def _piece(self, quantity: str, P: Array, T: Array, p: Parameters, low: Array) -> Array:
        high = near_line(quantity, P, T, p)
        if not low.any():
            return high
        return np.where(low, getattr(POLYNOMIAL, quantity)(P, T, low_form(p)), high)


MODEL = Pippard()
