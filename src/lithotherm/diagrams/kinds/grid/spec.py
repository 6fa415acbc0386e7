"""`kind: grid`: the stable reactions of a chemical system, in P and T."""

from pydantic import Field

from lithotherm.diagrams.spec import Diagram, Formula, PressureSpan, TemperatureSpan


class Grid(Diagram):
    components: list[Formula] = Field(min_length=1)
    P_GPa: PressureSpan
    T_K: TemperatureSpan
    # The phases that compete; by default, all of these components that are determined.
    phases: list[str] | None = None
    # Phases that are present everywhere, such as H2O.
    excess: list[str] = []


SPEC = Grid
