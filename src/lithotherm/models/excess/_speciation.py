"""What the models share in which a binary melt is an equilibrium among species."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess.base import EndMember, Excess

_NEARLY_PURE = 1e-9


class Speciation(Excess):
    """A melt of a basic oxide (component 1, mole fraction x) and a network former."""

    parameters: ClassVar[Mapping[str, Parameter]]

    @abstractmethod
    def species_potentials(self, T: Array, x: Array, p: Parameters) -> tuple[Array, Array]:
        """Return RT ln(activity) of the two components, in J/mol."""

    def parameter(self, name: str) -> Parameter | None:
        return self.parameters.get(name)

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        needed = (name for name, parameter in self.parameters.items() if parameter.required)
        faults = [(name, "It is missing. Give its value.") for name in needed if name not in p]
        if components != 2:
            remedy = "The model is binary. Name the basic oxide, then the network former."
            faults.append(("components", remedy))
        return faults

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        base = np.clip(x[..., 0], _NEARLY_PURE, 1 - _NEARLY_PURE)
        ideal = p.get("sites", 1) * R * T[..., None] * np.log(np.stack([base, 1 - base], axis=-1))
        return np.stack(self.species_potentials(T, base, p), axis=-1) - ideal

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return (x * self.excess_potentials(P, T, x, p, ends)).sum(axis=-1)
