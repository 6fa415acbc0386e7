"""`kind: properties`: a phase's properties along isobars or isotherms, with their measurements."""

from __future__ import annotations

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from lithotherm.diagrams.kinds._properties import Derived, Measured, OfPhases
from lithotherm.diagrams.spec import PressureSpan, TemperatureSpan


class Properties(OfPhases):
    # One panel each.
    properties: list[Measured | Derived] = Field(min_length=1)
    # Either isobars: T_K, and at_GPa (1 bar if not given).
    T_K: TemperatureSpan | None = None
    at_GPa: list[NonNegativeFloat] = Field(default=[], max_length=12)
    # Or isotherms: P_GPa, and at_K (298.15 K if not given).
    P_GPa: PressureSpan | None = None
    at_K: list[PositiveFloat] = Field(default=[], max_length=12)

    @model_validator(mode="after")
    def _one_axis(self) -> Properties:
        isobars, isotherms = self.T_K or self.at_GPa, self.P_GPa or self.at_K
        if (isobars and isotherms) or not (self.T_K or self.P_GPa):
            raise ValueError("Give T_K (with at_GPa) for isobars, or P_GPa (with at_K), not both.")
        return self


SPEC = Properties
