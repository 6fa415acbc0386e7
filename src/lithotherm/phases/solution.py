"""A phase of variable composition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core.constants import Array
from lithotherm.models import excess
from lithotherm.models.base import Parameter, Range, slope
from lithotherm.models.excess.base import Mixing
from lithotherm.phases.phase import STEP, Phase

SITES = Parameter("1", 1.0, required=False, lower=0)


@dataclass(frozen=True, eq=False)
class Solution:
    """End-members and a model of their mixing. x holds mole fractions on its last axis."""

    name: str
    ends: tuple[Phase, ...]
    model_name: str
    values: Mapping[str, float]
    limits: Range
    source: str = ""
    note: str = ""
    aliases: tuple[str, ...] = ()
    sources: Mapping[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The name under which its parameters are listed; an end-member may share `name`."""
        return f"{self.name} solution"

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(end.name for end in self.ends)

    @cached_property
    def model(self) -> Mixing:
        return excess.get(self.model_name)

    def parameter(self, name: str) -> Parameter | None:
        """Describe a parameter; None if the model has none such."""
        return SITES if name == "sites" else self.model.parameter(name)

    def with_values(self, values: Mapping[str, float]) -> Solution:
        """Return a copy with some parameters changed."""
        return replace(self, values={**self.values, **values})

    def mixing_gibbs(self, P: ArrayLike, T: ArrayLike, x: ArrayLike) -> Array:
        """Return the Gibbs energy of mixing, in J/mol."""
        with np.errstate(all="ignore"):
            return self.model.gibbs(*_state(P, T, x), self.values, self.ends)

    def mixing(self, quantity: str, P: ArrayLike, T: ArrayLike, x: ArrayLike) -> Array:
        """Return each component's partial molar gibbs, enthalpy, entropy, volume or
        heat_capacity of mixing: its partial quantity less that of the pure end-member."""
        p, t, fractions = _state(P, T, x)
        if quantity == "gibbs":
            with np.errstate(all="ignore"):
                return self.model.potentials(p, t, fractions, self.values, self.ends)
        if quantity == "entropy":
            return -slope(lambda at: self.mixing("gibbs", p, at, fractions), t, 0.5)
        if quantity == "volume":
            return slope(lambda at: self.mixing("gibbs", at, t, fractions), p + 1e4, 1e4)
        if quantity == "enthalpy":
            heat = t[..., None] * self.mixing("entropy", p, t, fractions)
            return self.mixing("gibbs", p, t, fractions) + heat
        if quantity == "heat_capacity":
            return t[..., None] * slope(lambda at: self.mixing("entropy", p, at, fractions), t, 2)
        raise ValueError(f"a solution has no partial molar {quantity}")

    def partial(self, quantity: str, P: ArrayLike, T: ArrayLike, x: ArrayLike) -> Array:
        """Return each component's partial molar quantity; for "gibbs", its chemical potential."""
        pure = np.stack([end.evaluate(quantity, P, T) for end in self.ends], axis=-1)
        return pure + self.mixing(quantity, P, T, x)

    def evaluate(self, quantity: str, P: ArrayLike, T: ArrayLike, x: ArrayLike) -> Array:
        """Return a molar quantity of the solution, with no check of the range."""
        return (np.asarray(x, dtype=float) * self.partial(quantity, P, T, x)).sum(axis=-1)

    def gradient(
        self, quantity: str, P: ArrayLike, T: ArrayLike, x: ArrayLike, names: Sequence[str]
    ) -> Array:
        """Return d(`mixing`)/d(parameter), with components and then parameters as last axes."""

        def along(name: str) -> Array:
            parameter = self.parameter(name)
            assert parameter is not None
            return slope(
                lambda value: self.with_values({name: float(value)}).mixing(quantity, P, T, x),
                np.asarray(self.values[name]),
                STEP * parameter.scale,
            )

        return np.stack([along(name) for name in names], axis=-1)


def _state(P: ArrayLike, T: ArrayLike, x: ArrayLike) -> tuple[Array, Array, Array]:
    fractions = np.asarray(x, dtype=float)
    p, t, _ = np.broadcast_arrays(np.asarray(P, float), np.asarray(T, float), fractions[..., 0])
    return p, t, np.broadcast_to(fractions, (*p.shape, fractions.shape[-1]))
