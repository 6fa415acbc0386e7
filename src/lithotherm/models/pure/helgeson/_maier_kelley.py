"""The heat capacity of Maier and Kelley, region by region: Helgeson et al. (1978), eqs 19-22.

In region n, Cp = an + bn T - cn / T^2, in J/(mol K); note the minus sign. Region n ends at Tn,
where the next begins. Nothing here includes the heat of a transition.
"""

import re
from collections.abc import Iterator
from itertools import count, takewhile

import numpy as np

from lithotherm.core.constants import T_REF, Array
from lithotherm.models.base import Parameter, Parameters

PARAMETERS = {
    "H0": Parameter("J/mol", 3e4, "enthalpy", per_atom=True),
    "S0": Parameter("J/(mol K)", 15, "entropy", per_atom=True, lower=0),
    "a1": Parameter("J/(mol K)", 100, "heat_capacity", per_atom=True),
    "b1": Parameter("J/(mol K2)", 0.1, "heat_capacity", per_atom=True),
    "c1": Parameter("J K/mol", 1e7, "heat_capacity", per_atom=True),
}
_REGION = {
    "a": Parameter("J/(mol K)", 100, "heat_capacity", per_atom=True, required=False),
    "b": Parameter("J/(mol K2)", 0.1, "heat_capacity", per_atom=True, required=False),
    "c": Parameter("J K/mol", 1e7, "heat_capacity", per_atom=True, required=False),
    "T": Parameter("K", 100, required=False, lower=T_REF),
}


def split(name: str) -> tuple[str, int]:
    """Return the stem and number of a name such as dH2; ("", 0) for any other name."""
    match = re.fullmatch(r"([A-Za-z]+)([1-9])", name)
    return (match[1], int(match[2])) if match else ("", 0)


def numbered(name: str) -> Parameter | None:
    """Describe a parameter of a later region, or the temperature at which a region ends."""
    return _REGION.get(split(name)[0])


def boundaries(p: Parameters) -> list[int]:
    """Return the number of each region that has another above it."""
    return list(takewhile(lambda n: f"T{n}" in p, count(1)))


def problems(p: Parameters) -> list[tuple[str, str]]:
    """Return the faults of regions that are incomplete or out of order."""
    last = max(
        number + (stem not in ("a", "b", "c")) for stem, number in map(split, [*p, "a1"]) if stem
    )
    faults = [
        (name, f"Region {n} needs T{n - 1}, a{n}, b{n} and c{n}. Give {name}.")
        for n in range(2, last + 1)
        for name in (f"T{n - 1}", f"a{n}", f"b{n}", f"c{n}")
        if name not in p
    ]
    return faults + [
        (f"T{n}", f"T{n} must be above T{n - 1}. Number the regions from the coldest.")
        for n in boundaries(p)[1:]
        if p[f"T{n}"] <= p[f"T{n - 1}"]
    ]


def heat_capacity(T: Array, p: Parameters) -> Array:
    """Return Cp at 1 bar, in J/(mol K)."""
    found = p["a1"] + p["b1"] * T - p["c1"] / T**2
    for n in boundaries(p):
        above = p[f"a{n + 1}"] + p[f"b{n + 1}"] * T - p[f"c{n + 1}"] / T**2
        found = np.where(p[f"T{n}"] < T, above, found)
    return found


def entropy(T: Array, p: Parameters) -> Array:
    """Return S0 plus the integral of Cp / T from 298.15 K, in J/(mol K)."""
    return p["S0"] + sum(
        a * np.log(end / start) + b * (end - start) + c / 2 * (end**-2.0 - start**-2.0)
        for a, b, c, start, end in _regions(T, p)
    )


def gibbs(T: Array, p: Parameters) -> Array:
    """Return H - TS at 1 bar, in J/mol."""
    heat = sum(
        a * (end - start) + b / 2 * (end**2 - start**2) + c * (1 / end - 1 / start)
        for a, b, c, start, end in _regions(T, p)
    )
    return p["H0"] + heat - T * entropy(T, p)


def _regions(T: Array, p: Parameters) -> Iterator[tuple[Array, Array, Array, Array, Array]]:
    """Yield each region's a, b and c, and the part of it that lies between 298.15 K and T."""
    start, end = np.asarray(T_REF), T
    for n in boundaries(p):
        yield p[f"a{n}"], p[f"b{n}"], p[f"c{n}"], start, np.minimum(end, p[f"T{n}"])
        start, end = p[f"T{n}"], np.maximum(T, p[f"T{n}"])
    n = len(boundaries(p)) + 1
    yield p[f"a{n}"], p[f"b{n}"], p[f"c{n}"], start, end
