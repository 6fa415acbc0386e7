"""Units such as `cal/(mol K2)` or `J_per_mol_K`, and their conversion to SI."""

import re
import unicodedata
from functools import cache

from lithotherm.core.constants import CALORIE, ZERO_CELSIUS

# Each unit's size in SI, and its powers of J, m3, K and V. A mole is a plain count.
_UNITS: dict[str, tuple[float, tuple[int, int, int, int]]] = {
    "1": (1, (0, 0, 0, 0)),
    "mol": (1, (0, 0, 0, 0)),
    "mole": (1, (0, 0, 0, 0)),
    "J": (1, (1, 0, 0, 0)),
    "kJ": (1e3, (1, 0, 0, 0)),
    "cal": (CALORIE, (1, 0, 0, 0)),
    "kcal": (1e3 * CALORIE, (1, 0, 0, 0)),
    "m3": (1, (0, 1, 0, 0)),
    "cm3": (1e-6, (0, 1, 0, 0)),
    "cc": (1e-6, (0, 1, 0, 0)),
    "K": (1, (0, 0, 1, 0)),
    "kelvin": (1, (0, 0, 1, 0)),
    "Pa": (1, (1, -1, 0, 0)),
    "kPa": (1e3, (1, -1, 0, 0)),
    "bar": (1e5, (1, -1, 0, 0)),
    "bars": (1e5, (1, -1, 0, 0)),
    "atm": (101325, (1, -1, 0, 0)),
    "kb": (1e8, (1, -1, 0, 0)),
    "kbar": (1e8, (1, -1, 0, 0)),
    "MPa": (1e6, (1, -1, 0, 0)),
    "GPa": (1e9, (1, -1, 0, 0)),
    "V": (1, (0, 0, 0, 1)),
    "mV": (1e-3, (0, 0, 0, 1)),
}
_FOLDED = {name.casefold(): unit for name, unit in _UNITS.items()}
_FACTOR = re.compile(rf"({'|'.join(sorted(_FOLDED, key=len, reverse=True))})\^?(-?\d(?:\.\d+)?)?")
_CELSIUS = re.compile(r"(?i)(°|o|deg(rees?)?\.?)? ?c(elsius)?")
_CELL_VOLUMES = {"a3": 1e-30, "å3": 1e-30, "ang3": 1e-30, "angstrom3": 1e-30, "nm3": 1e-27}


@cache
def _parse(unit: str) -> tuple[float, tuple[float, ...]]:
    size, sign = 1.0, 1
    powers: tuple[float, ...] = (0, 0, 0, 0)
    text = unicodedata.normalize("NFKC", unit).replace("−", "-").replace("m^3", "m3")
    text = re.sub(r"(?i)(?<=mol)(?=k)|[()_*·⋅]|\.(?!\d)|-(?!\d)", " ", text.replace("/", " per "))
    for word in text.split():
        if word.casefold() == "per":
            sign = -1
        elif match := _FACTOR.fullmatch(word.casefold()):
            scale, dimension = _FOLDED[match[1]]
            power = sign * float(match[2] or 1)
            size *= scale**power
            powers = tuple(p + d * power for p, d in zip(powers, dimension, strict=True))
        elif re.fullmatch(r"1[eE][+-]?\d\d?|10\^[+-]?\d\d?", word):
            size *= float(word.replace("10^", "1e")) ** sign
        else:
            raise ValueError(f'"{word}" is not a known unit.')
    return size, powers


def factor(unit: str, target: str) -> float:
    """Return the size of `unit` in `target`; everything after a `/` or `per` divides."""
    (size, powers), (target_size, target_powers) = _parse(unit), _parse(target)
    if powers != target_powers:
        raise ValueError(f'"{unit}" cannot be converted to {target}.')
    return size / target_size


def conversion(unit: str, target: str) -> tuple[float, float]:
    """Return (a, b) such that a x + b is in `target`; an error or a difference takes a alone."""
    if target == "K" and _CELSIUS.fullmatch(unit):
        return 1.0, ZERO_CELSIUS
    return factor(unit, target), 0.0


def cell_volume(unit: str) -> float | None:
    """Return the size in m3 of a unit of cell volume, such as Å3; None for any other unit."""
    return _CELL_VOLUMES.get(re.sub(r"[\s^*]", "", unit).casefold())


def is_unit(text: str) -> bool:
    """Return whether a text is a unit, and no plain number."""
    try:
        return bool(_CELSIUS.fullmatch(text) or cell_volume(text) or any(_parse(text)[1]))
    except ValueError:
        return False
