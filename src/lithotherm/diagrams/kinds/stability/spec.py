"""`kind: stability`: the fields of one composition among pure phases, in P and T."""

from lithotherm.diagrams.spec import Diagram, Formula, PressureSpan, TemperatureSpan


class Stability(Diagram):
    composition: Formula
    P_GPa: PressureSpan
    T_K: TemperatureSpan
    # The phases that compete; by default, all of the composition's elements that are determined.
    phases: list[str] | None = None
    # A second dataset, whose boundaries are dashed.
    compare: str | None = None
    runs: bool = True


SPEC = Stability
