"""`kind: transition`: the P-T line of a transition inside one phase, with its measurements."""

from lithotherm.diagrams.spec import Diagram, PressureSpan


class Transition(Diagram):
    phase: str
    P_GPa: PressureSpan
    # A second dataset, whose line is dashed.
    compare: str | None = None


SPEC = Transition
