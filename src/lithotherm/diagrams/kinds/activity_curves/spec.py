"""`kind: activity_curves`: activity against composition along the binaries of some solutions."""

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.spec import Diagram


class ActivityCurves(Diagram):
    # A solution of more than two components gives a panel for the first with each other.
    solutions: list[str] = Field(min_length=1)
    at_GPa: PositiveFloat
    at_K: PositiveFloat
    # A second dataset, whose curves are dashed.
    compare: str | None = None


SPEC = ActivityCurves
