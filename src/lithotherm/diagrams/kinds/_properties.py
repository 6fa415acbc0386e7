"""What the settings of the plots of a phase's properties share."""

from typing import Annotated, Literal

from pydantic import Field

from lithotherm.diagrams.spec import Diagram

Measured = Literal["V", "alpha", "K_T", "K_S", "Cp", "S", "H_minus_H298"]
Derived = Literal["Cv", "G", "grueneisen", "order"]


class OfPhases(Diagram):
    # One figure each.
    phases: Annotated[list[str], Field(min_length=1)]
    # A second dataset, such as the printed set, to draw beside the first.
    compare: str | None = None
