"""`kind: melting_curves`: where crystals begin to melt, in P and T, with the runs."""

from typing import Annotated

from pydantic import Field

from lithotherm.diagrams.spec import Diagram, PressureSpan, TemperatureSpan


class MeltingCurves(Diagram):
    # A curve each: one crystal, which melts to its own composition, or several, as "a + b".
    crystals: Annotated[list[str], Field(min_length=1, max_length=8)]
    P_GPa: PressureSpan
    T_K: TemperatureSpan
    # A second dataset, whose curves are dashed.
    compare: str | None = None


SPEC = MeltingCurves
