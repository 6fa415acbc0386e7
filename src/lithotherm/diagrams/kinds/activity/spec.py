"""`kind: activity`: the minerals that are stable in water, as two activities vary."""

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.spec import Diagram, Span
from lithotherm.io.settings import Settings


class State(Settings):
    T_K: PositiveFloat
    P_GPa: PositiveFloat | None = None  # by default 1 bar, or the pressure of boiling
    # The spans of the two log activities.
    x: Span
    y: Span


class Activity(Diagram):
    # The species of the axes. An ion of charge z stands for a(ion) / a(H+)^z.
    x: str
    y: str
    phases: list[str] = Field(min_length=1)
    # Other log activities; 0 for a mineral that saturates the solution.
    fixed: dict[str, float] = {}
    panels: list[State] = Field(min_length=1, max_length=12)


SPEC = Activity
