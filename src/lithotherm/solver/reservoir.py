"""Components whose chemical potential is fixed from outside, as by water in excess."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import chemistry, formula
from lithotherm.core.constants import Array, IntArray, R
from lithotherm.core.errors import InputError
from lithotherm.phases import Phase, PhaseSet

_OXYGEN = "O2"
_BUFFER = re.compile(r"\s*([A-Za-z]+)\s*(?:([-+−])\s*(\d*\.?\d+)\s*)?")


@dataclass(frozen=True)
class Source:
    """A formula whose potential is the G of some phases, plus RT `log_activity`, plus `given`."""

    name: str
    elements: Mapping[str, float]
    phases: Mapping[Phase, float] = field(default_factory=dict)
    log_activity: ArrayLike = 0.0
    given: ArrayLike = 0.0

    def flattened(self, shape: tuple[int, ...]) -> Source:
        """Return it with a value for each point of an array of this shape."""
        logarithm, given = (
            np.broadcast_to(a, shape).ravel() for a in (self.log_activity, self.given)
        )
        return replace(self, log_activity=logarithm, given=given)

    def at(self, points: IntArray) -> Source:
        """Return a flattened source at some of its points."""
        logarithm, given = (np.take(a, points) for a in (self.log_activity, self.given))
        return replace(self, log_activity=logarithm, given=given)


def sources_of(
    phases: PhaseSet,
    excess: Iterable[str] = (),
    activities: Mapping[str, ArrayLike] | None = None,
    buffer: str | None = None,
    potentials: Mapping[str, ArrayLike] | None = None,
) -> list[Source]:
    """Return what the options of these names fix."""
    saturated = dict.fromkeys([excess] if isinstance(excess, str) else excess, 1.0)
    found: dict[str, Source] = {}
    for name, activity in (saturated | dict(activities or {})).items():
        phase, value = phases[name], _numbers(activity, f"The activity of {name}")
        if not isinstance(phase, Phase):
            raise InputError(f'"{name}" is a solution. Only a pure phase can fix a potential.')
        if not ((value > 0) & (value <= 1)).all():
            raise InputError(f"The activity of {name} must be above 0, and at most 1.")
        found[phase.name] = Source(phase.name, phase.elements, {phase: 1.0}, np.log(value))
    sources = [*found.values(), *([_oxygen_buffer(phases, buffer)] if buffer is not None else [])]
    for text, potential in (potentials or {}).items():
        try:
            elements = formula.parse(text)
        except ValueError as error:
            raise InputError(str(error)) from None
        sources.append(
            Source(text, elements, given=_numbers(potential, f"The potential of {text}"))
        )
    if chemistry.rank([source.elements for source in sources]) < len(sources):
        names = ", ".join(source.name for source in sources)
        raise InputError(f"The potentials of {names} are not independent. Fix one fewer.")
    return sources


@dataclass(frozen=True)
class Reservoir:
    """The Legendre transform that takes the sources out of a system of elements.

    A composition times `projection` is what stays to be balanced. Its G falls by the composition
    times `potentials`, which is (points, elements) in J/mol.
    """

    names: tuple[str, ...]
    composition: Array
    projection: Array
    potentials: Array

    @classmethod
    def of(cls, sources: list[Source], elements: list[str], P: Array, T: Array) -> Reservoir:
        """P, T and the sources' values are flat."""
        counts = chemistry.composition_matrix((source.elements for source in sources), elements)
        fixed = np.zeros((len(P), len(sources)))
        for number, source in enumerate(sources):
            gibbs = sum(n * phase.evaluate("gibbs", P, T) for phase, n in source.phases.items())
            fixed[:, number] = gibbs + R * T * np.asarray(source.log_activity) + source.given
        # Each source takes the place of one element, and of oxygen last.
        order = sorted(range(len(elements)), key=lambda i: elements[i] == "O")
        taken = chemistry.independent_columns(counts, order)
        inverse = np.zeros((len(elements), len(sources)))
        inverse[taken] = np.linalg.inv(counts[:, taken])
        projection = np.delete(np.eye(len(elements)) - inverse @ counts, taken, axis=1)
        return cls(tuple(s.name for s in sources), counts, projection.round(14), fixed @ inverse.T)


def _numbers(given: ArrayLike, what: str) -> Array:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
        raise InputError(f"{what} must be a number, not {given!r}.")
    return values.astype(float)


def _oxygen_buffer(phases: PhaseSet, text: str) -> Source:
    match = _BUFFER.fullmatch(str(text))
    if not match or match[1].upper() not in _buffers():
        known = ", ".join(_buffers())
        raise InputError(f'"{text}" is not an oxygen buffer. Write one of {known}, or "QFM+1".')
    names = _buffers()[match[1].upper()]
    if lacking := [name for name in names if not isinstance(phases.find(name), Phase)]:
        raise InputError(f"The buffer {match[1]} needs {lacking[0]}, which this dataset lacks.")
    members = [phases.pure[phases[name].name] for name in names]
    oxygen = formula.parse(_OXYGEN)
    (moles,) = chemistry.in_terms_of([oxygen], [member.elements for member in members])
    decades = float(match[3] or 0) * (1 if match[2] == "+" else -1)
    return Source(_OXYGEN, oxygen, dict(zip(members, moles, strict=True)), decades * np.log(10))


@cache
def _buffers() -> dict[str, list[str]]:
    text = resources.files(__package__).joinpath("oxygen_buffers.csv").read_text("utf-8")
    rows = csv.DictReader(text.splitlines())
    return {name: row["phases"].split(";") for row in rows for name in row["names"].split(";")}
