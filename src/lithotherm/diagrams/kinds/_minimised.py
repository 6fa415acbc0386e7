"""Settings shared by the diagrams that minimise G."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from lithotherm.diagrams.spec import Diagram, Formula
from lithotherm.io.settings import Settings


def _distinct(formulas: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(formulas)) < len(formulas):
        raise ValueError("Give different formulas.")
    return formulas


Pair = Annotated[tuple[Formula, Formula], AfterValidator(_distinct)]
Triple = Annotated[tuple[Formula, Formula, Formula], AfterValidator(_distinct)]
Bulk = Annotated[dict[Formula, PositiveFloat], Field(min_length=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Minimised(Diagram):
    """`only` and `without` choose phases by name; a solution's name covers its end-members."""

    only: Annotated[list[str], Field(min_length=1)] | None = None
    without: list[str] = []


class Mapped(Minimised):
    """`points` a side make the first grid. A field that is smaller than a cell may be missed."""

    points: Annotated[int, Field(ge=5, le=400)] = 29


class Profile(Settings):
    """Values against depth, joined by straight lines. A depth stands twice at a jump."""

    name: str
    depth_km: Annotated[list[NonNegativeFloat], Field(min_length=2)]

    @model_validator(mode="after")
    def _aligned(self) -> Any:
        if any(deeper < shallower for shallower, deeper in pairwise(self.depth_km)):
            raise ValueError("List the depths from the top down.")
        if any(isinstance(v, list) and len(v) != len(self.depth_km) for _, v in self):
            raise ValueError("Give one value for each depth.")
        return self


class Planet(Profile):
    P_GPa: list[NonNegativeFloat]
    density_kg_per_m3: list[PositiveFloat] | None = None


class Geotherm(Profile):
    T_K: list[PositiveFloat]
