"""Settings of the kind `buffers`."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class Buffers(Diagram):
    """The fugacity of `gas` over assemblages, by label. A second panel subtracts the first."""

    gas: str
    assemblages: Annotated[
        dict[str, Annotated[list[str], Field(min_length=1)]], Field(min_length=1)
    ]
    P_GPa: PositiveFloat = 1e-4
    T_K: TemperatureSpan
    # Phases that do not count when a buffer is judged stable.
    without: list[str] = []


SPEC = Buffers
