"""Pressures and temperatures as they are typed on the command line."""

import re

from lithotherm.core import units
from lithotherm.core.constants import ZERO_CELSIUS
from lithotherm.core.errors import InputError

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*°?\s*(\w+)\s*")
_PRESSURE_UNITS = ("pa", "kpa", "mpa", "gpa", "bar", "kb", "kbar", "atm")


def pressure(text: str) -> float:
    """Return a pressure such as 14GPa, in Pa."""
    match = _QUANTITY.fullmatch(text)
    if not match or match[2].lower() not in _PRESSURE_UNITS:
        raise InputError(f'"{text}" is not a pressure. End it in Pa, bar, kbar, MPa or GPa.')
    return float(match[1]) * units.factor(match[2], "Pa")


def temperature(text: str) -> float:
    """Return a temperature such as 1400C, in K."""
    match = _QUANTITY.fullmatch(text)
    if not match or match[2].upper() not in ("K", "C"):
        raise InputError(f'"{text}" is not a temperature. End it in K or C.')
    return float(match[1]) + ZERO_CELSIUS * (match[2].upper() == "C")
