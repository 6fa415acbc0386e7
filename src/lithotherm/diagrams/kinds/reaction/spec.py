"""`kind: reaction`: one reaction with its runs."""

from __future__ import annotations

from pydantic import Field, model_validator

from lithotherm.diagrams.spec import Diagram, PressureSpan, TemperatureSpan


class Reaction(Diagram):
    reaction: str
    # Without these, the plot spans the runs.
    P_GPa: PressureSpan | None = None
    T_K: TemperatureSpan | None = None
    # One of these picks one panel: T-XCO2 at a pressure, or P-T in a mixed fluid.
    at_GPa: float | None = Field(default=None, gt=0)
    x_CO2: float | None = Field(default=None, gt=0, lt=1)
    # A second dataset, whose curve is dashed; by default, the one that the fit is compared with.
    compare: str | None = None

    @model_validator(mode="after")
    def _one_plane(self) -> Reaction:
        if self.at_GPa and (self.x_CO2 or self.P_GPa):
            raise ValueError("at_GPa makes a T-XCO2 plot, which takes neither x_CO2 nor P_GPa.")
        return self


SPEC = Reaction
