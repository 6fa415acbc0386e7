"""Reference electrodes, which are data: raw_data/reference_electrodes.csv."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from lithotherm.core import resources
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import numbers
from lithotherm.io.tables.reading import read_tables

PLACE = "raw_data/reference_electrodes.csv"
_NUMBERS = ("electrons", "T_min_K", "T_max_K", "a", "b", "c", "d")
_REQUIRED = ("electrode", "gas", *_NUMBERS)


@dataclass(frozen=True)
class Electrode:
    """A potential RT ln(f / 1 bar) = a + bT + cT ln T + dT^2 of a gas, in J/mol, over a span of T.

    `electrons` is the number that one molecule of the gas carries through the cell.
    """

    name: str
    gas: str
    electrons: float
    T_min: float
    T_max: float
    a: float
    b: float
    c: float
    d: float

    def potential(self, T: float) -> float:
        return self.a + (self.b + self.c * math.log(T) + self.d * T) * T

    def slope(self, T: float) -> float:
        return self.b + self.c * (1 + math.log(T)) + 2 * self.d * T


def read_electrodes() -> list[Electrode]:
    """Return those of the project in the working folder, or else those that ship with the code."""
    root = Path() if Path(PLACE).is_file() else resources.PROJECT
    faults: list[Fault] = []
    found = []
    for table in read_tables([root / PLACE], ["electrode"], faults, root):
        for line, record in table.records((*_REQUIRED, "source", "read_at"), _REQUIRED, faults):
            values = []
            for column in _NUMBERS:
                try:
                    values.append(numbers.parse(record[column], table.marks)[0])
                except ValueError as error:
                    faults.append(table.fault(str(error), line, column))
            if len(values) == len(_NUMBERS):
                found.append(Electrode(record["electrode"], record["gas"], *values))
    if faults:
        raise InputError(faults)
    return found
