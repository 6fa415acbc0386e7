"""What the rules of estimation know of a mineral, and the data that they draw on."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from lithotherm.core import formula, names
from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.dataset import store
from lithotherm.phases import Phase, PhaseSet
from lithotherm.phases.reading import read_phases

PRINTED = "helgeson1978"  # the set that supplies analogues, and on which the rules are tried
NODES = np.array([T_REF, 500, 750, 1000])  # K, at which Cp is estimated
ZEOLITIC = "zeolitic"  # counts the molecules of water, which a formula writes as (H2O)n
_HERE = Path(__file__).parent

Composition = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Mineral:
    """A composition, and such properties at 1 bar as are known, in SI.

    Heat capacities are at the `NODES`; the other properties are at 298.15 K.
    """

    name: str
    composition: Composition
    structure: str = ""
    values: Mapping[str, Array] = field(default_factory=dict)
    measured: frozenset[str] = frozenset()
    tetrahedral_atoms: float = np.nan

    @property
    def atoms(self) -> float:
        return sum(n for part, n in self.composition.items() if part != ZEOLITIC)


def composition_of(text: str) -> dict[str, float]:
    """Return the elements of a formula, and its zeolitic water; raise ValueError if malformed."""
    molecules = sum(float(count or 1) for count in re.findall(r"\(H2O\)([\d.]*)", text))
    return formula.parse(text) | ({ZEOLITIC: molecules} if molecules else {})


def described(phase: Phase) -> Mineral:
    """Return a phase with its properties, and with what minerals.csv says of it."""
    row = _descriptions().get(names.key(phase.name), {})
    quantities = ("entropy", "volume", "gibbs", "enthalpy")
    values = {quantity: phase.evaluate(quantity, P_REF, T_REF) for quantity in quantities}
    values["heat_capacity"] = phase.evaluate("heat_capacity", P_REF, NODES)
    measured = set(filter(None, row.get("measured", "").split("; ")))
    return Mineral(
        phase.name,
        composition_of(phase.formula),
        row.get("structure", ""),
        values,
        frozenset(measured | ({"enthalpy"} if "gibbs" in measured else set())),
        float(row.get("tetrahedral_atoms") or "nan"),
    )


def references(phases: PhaseSet) -> list[Mineral]:
    """Return those of some phases that can serve as analogues."""
    listed = (name for name, row in _descriptions().items() if row["measured"])
    return [described(p) for p in map(phases.find, listed) if isinstance(p, Phase)]


@cache
def printed_references() -> list[Mineral]:
    """Return the measured minerals of the printed set."""
    return references(store.load(PRINTED).phase_set)


@cache
def oxides() -> list[Mineral]:
    """Return the oxides, which include two kinds of water."""
    return [described(phase) for phase in read_phases([_HERE / "oxides.csv"]).pure.values()]


def structures() -> list[str]:
    """Return the names of the structural classes."""
    return list(dict.fromkeys(row["structure"] for row in _descriptions().values()))


@cache
def table(name: str) -> list[dict[str, str]]:
    """Return the rows of one of this folder's tables."""
    return list(csv.DictReader((_HERE / name).read_text("utf-8").splitlines()))


@cache
def _descriptions() -> dict[str, dict[str, str]]:
    return {names.key(row["phase"]): row for row in table("minerals.csv")}
