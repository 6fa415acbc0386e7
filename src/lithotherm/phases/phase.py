"""A pure phase."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lithotherm import models
from lithotherm.core import formula
from lithotherm.core.constants import Array
from lithotherm.models.base import Model, Parameter, Range

STEP = 1e-4  # of a parameter's scale, in numerical derivatives


def conditions(P: ArrayLike, T: ArrayLike) -> tuple[Array, Array]:
    """Return P and T as float arrays of one shape."""
    pressure, temperature = np.asarray(P, dtype=float), np.asarray(T, dtype=float)
    if pressure.shape != temperature.shape:
        pressure, temperature = np.broadcast_arrays(pressure, temperature)
    return pressure, temperature


@dataclass(frozen=True, eq=False)
class Phase:
    """A model, its parameters in SI, and what they describe. NaN is a value yet to be fitted."""

    name: str
    formula: str
    model_name: str
    values: Mapping[str, float]
    limits: Range
    source: str = ""
    note: str = ""
    aliases: tuple[str, ...] = ()
    # Where a single parameter's source is not the phase's.
    sources: Mapping[str, str] = field(default_factory=dict)
    considered: bool = True  # by an equilibrium that does not name it
    order: float | None = None  # held at 0 or 1, in the parent of an end-member

    @property
    def key(self) -> str:
        """The name under which its parameters are listed."""
        return self.name

    @property
    def ends(self) -> tuple[Phase, ...]:
        """A pure phase is its own only end-member."""
        return (self,)

    @property
    def parents(self) -> tuple[tuple[Phase, float], ...]:
        """As an end-member, it is made of one mole of itself."""
        return ((self, 1.0),)

    @property
    def is_fluid(self) -> bool:
        return self.model.is_fluid

    @cached_property
    def model(self) -> Model:
        return models.get(self.model_name)

    @cached_property
    def elements(self) -> dict[str, float]:
        return formula.parse(self.formula)

    @cached_property
    def atoms(self) -> float:
        return sum(self.elements.values())

    @property
    def molar_mass(self) -> float:
        """In kg/mol."""
        return formula.molar_mass(self.elements)

    def parameter(self, name: str) -> Parameter | None:
        """Describe a parameter, with its scale for this formula; None if the model has none."""
        found = self.model.parameter(name)
        if found and found.per_atom:
            return replace(found, scale=found.scale * self.atoms, per_atom=False)
        return found

    def with_values(self, values: Mapping[str, float]) -> Phase:
        """Return a copy with some parameters changed."""
        changed = replace(self, values={**self.values, **values})
        changed.__dict__.update(elements=self.elements, model=self.model)
        return changed

    def evaluate(self, quantity: str, P: ArrayLike, T: ArrayLike) -> Array:
        """Return one of `models.base.PROPERTIES`, with no check of the range."""
        return self._call(quantity, *conditions(P, T), {})

    def standard(self, quantity: str, P: ArrayLike, T: ArrayLike) -> Array:
        """Return `evaluate` with a last axis of one end-member, as a solution would."""
        return np.asarray(self.evaluate(quantity, P, T))[..., None]

    def partial(self, quantity: str, P: ArrayLike, T: ArrayLike, x: ArrayLike) -> Array:
        """Return `standard`, for a pure phase has one composition."""
        return self.standard(quantity, P, T)

    def uncertainty(self, P: ArrayLike, T: ArrayLike) -> Array:
        """Return the error in G of the model's equation itself, in J/mol."""
        return self._call("uncertainty", *conditions(P, T), {})

    def gradient(self, quantity: str, P: ArrayLike, T: ArrayLike, names: Sequence[str]) -> Array:
        """Return d(quantity)/d(parameter), with the parameters on the last axis."""
        pressure, temperature = conditions(P, T)
        shape, count = pressure.shape, len(names)
        pressure, temperature = pressure.ravel(), temperature.ravel()
        steps = np.array([STEP * p.scale for p in map(self.parameter, names) if p])
        shifts = np.vstack([np.diag(steps), -np.diag(steps)])
        trials = np.array([self.values[name] for name in names]) + shifts
        if self.model.stacks:
            columns = {name: trials[:, [i]] for i, name in enumerate(names)}
            results = self._call(quantity, pressure, temperature, columns)
        else:
            each = (dict(zip(names, trial, strict=True)) for trial in trials.tolist())
            results = np.array([self._call(quantity, pressure, temperature, p) for p in each])
        results = np.broadcast_to(results, (2 * count, pressure.size))
        return ((results[:count] - results[count:]).T / (2 * steps)).reshape(*shape, count)

    def _call(self, method: str, P: Array, T: Array, changed: Mapping[str, object]) -> Array:
        with np.errstate(all="ignore"):
            parameters = {**self.values, **changed, "atoms": self.atoms}
            if self.order is not None:
                parameters["order"] = self.order
            return getattr(self.model, method)(P, T, parameters)


def polymorphs(phases: Iterable[Phase]) -> list[list[Phase]]:
    """Return each group of two or more phases that have one composition."""
    groups = defaultdict(list)
    for phase in phases:
        shares = ((element, round(n / phase.atoms, 9)) for element, n in phase.elements.items())
        groups[frozenset(shares)].append(phase)
    return [group for group in groups.values() if len(group) > 1]
