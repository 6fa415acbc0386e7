"""`kind: log_k`: equilibrium constants with solutes, such as solubilities, against T."""

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class LogK(Diagram):
    reactions: list[str] = Field(min_length=1)
    T_K: TemperatureSpan
    # A curve for each pressure; null is 1 bar, or the pressure of boiling.
    at_GPa: list[PositiveFloat | None] = Field(default=[None], min_length=1)


SPEC = LogK
