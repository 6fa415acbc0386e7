"""Fei's (1989) heat capacity at 1 bar, in segments, and its integrals.

    Cp = a + bT + c/T^2 + e/T^3 + g/T + d T^2 + f/sqrt(T)

The first five terms are those of Table 5.3; the papers on fluids, in its appendix, use d and f.
Segment n = 1, 2, ... starts at the temperature `Tn`, where H steps by `dHn` and S by dHn/Tn, and
has the coefficients `an`, `bn` and so on. An absent coefficient is zero.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lithotherm.core.constants import T_REF, Array
from lithotherm.models.base import Model, Parameter, Parameters

COEFFICIENTS = {
    "a": Parameter("J/(mol K)", 300, "heat_capacity", per_atom=True),
    "b": Parameter("J/(mol K2)", 0.2, "heat_capacity", per_atom=True, required=False),
    "c": Parameter("J K/mol", 1e8, "heat_capacity", per_atom=True, required=False),
    "e": Parameter("J K2/mol", 2e10, "heat_capacity", per_atom=True, required=False),
    "g": Parameter("J/mol", 2e5, "heat_capacity", per_atom=True, required=False),
    "d": Parameter("J/(mol K3)", 1e-4, "heat_capacity", per_atom=True, required=False),
    "f": Parameter("J/(mol K0.5)", 5e3, "heat_capacity", per_atom=True, required=False),
}
PARAMETERS = {
    "H0": Parameter("J/mol", 1e6, "enthalpy", per_atom=True),
    "S0": Parameter("J/(mol K)", 30, "entropy", per_atom=True),
    **COEFFICIENTS,
}
_OF_A_SEGMENT = {
    **COEFFICIENTS,
    "T": Parameter("K", 100, lower=T_REF),
    "dH": Parameter("J/mol", 1e4),
}
_NUMBERED = re.compile(r"([a-g]|T|dH)([1-9])")


def numbered(name: str) -> Parameter | None:
    """Describe a parameter of a later segment. A fit frees these by name, never by role."""
    match = _NUMBERED.fullmatch(name)
    return replace(_OF_A_SEGMENT[match[1]], role="other", required=False) if match else None


def problems(p: Parameters) -> list[tuple[str, str]]:
    """Return the faults of segments that lack a start or a constant, or are out of order."""
    faults = []
    last = max((int(match[2]) for match in map(_NUMBERED.fullmatch, p) if match), default=0)
    for n in range(1, last + 1):
        for name in (f"T{n}", f"a{n}"):
            if name not in p:
                faults.append((name, f"Segment {n} of the heat capacity needs it. Give a value."))
        if p.get(f"T{n}", np.inf) <= p.get(f"T{n - 1}", 0):
            faults.append((f"T{n}", f"It is not above T{n - 1}. Number segments from the coldest."))
    return faults


def _segments(p: Parameters) -> Iterator[tuple[str, Any, Any]]:
    """Yield each segment's suffix and the temperatures at which it starts and ends."""
    n = 0
    start: Any = T_REF
    while start is not None:
        end = p.get(f"T{n + 1}")
        yield str(n or ""), start, np.inf if end is None else end
        n, start = n + 1, end


def _coefficients(p: Parameters, suffix: str) -> list[Any]:
    return [p.get(name + suffix, 0.0) for name in COEFFICIENTS]


def heat_capacity(T: Array, p: Parameters) -> Array:
    """Return Cp at 1 bar, in J/(mol K)."""
    result = np.zeros_like(T)
    for suffix, start, _ in _segments(p):
        a, b, c, e, g, d, f = _coefficients(p, suffix)
        value = a + (b + d * T) * T + (g + (c + e / T) / T) / T + f / np.sqrt(T)
        result = np.where(start <= T, value, result) if suffix else value
    return result


def enthalpy_and_entropy(T: Array, p: Parameters) -> tuple[Array, Array]:
    """Return H (J/mol) and S (J/(mol K)) at 1 bar."""
    H, S = p["H0"], p["S0"]
    for suffix, t, end in _segments(p):
        a, b, c, e, g, d, f = _coefficients(p, suffix)
        u = np.minimum(np.maximum(T, t) if suffix else T, end)
        step = p.get("dH" + suffix, 0.0) * (t <= T) if suffix else 0.0
        v = 1 / u
        log, first, second, third = np.log(u / t), v - 1 / t, v * v - t**-2, v * v * v - t**-3
        H = H + step + a * (u - t) + b * (u * u - t * t) / 2 - c * first - e * second / 2 + g * log
        S = S + step / t + a * log + b * (u - t) - c * second / 2 - e * third / 3 - g * first
        if "d" + suffix in p or "f" + suffix in p:
            H = H + d * (u**3 - t**3) / 3 + 2 * f * (np.sqrt(u) - t**0.5)
            S = S + d * (u * u - t * t) / 2 - 2 * f * (np.sqrt(v) - t**-0.5)
    return H, S


class Segmented(Model):
    """A model whose heat capacity at 1 bar is this one."""

    def parameter(self, name: str) -> Parameter | None:
        return self.parameters.get(name) or numbered(name)

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        return problems(p)
