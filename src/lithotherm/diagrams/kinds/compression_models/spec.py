"""`kind: compression_models`: three ways of taking a phase of the model `fei` to high P and T."""

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.spec import Diagram, PressureSpan


class CompressionModels(Diagram):
    phase: str
    P_GPa: PressureSpan
    isotherms_K: list[PositiveFloat] = Field(min_length=1)


SPEC = CompressionModels
