"""Settings of the kind `pt_section`."""

from typing import Any

from pydantic import model_validator

from lithotherm.diagrams.kinds._minimised import Bulk, Geotherm, Mapped, Planet
from lithotherm.diagrams.spec import PressureSpan, TemperatureSpan


class PTSection(Mapped):
    """The assemblages of one bulk over P and T. `planet` turns the geotherms' depths into P."""

    bulk: Bulk
    P_GPa: PressureSpan
    T_K: TemperatureSpan
    planet: Planet | None = None
    geotherms: list[Geotherm] = []

    @model_validator(mode="after")
    def _placed(self) -> Any:
        if self.geotherms and self.planet is None:
            raise ValueError("Geotherms need a `planet`, which gives the pressure at each depth.")
        return self


SPEC = PTSection
