"""What the settings of every diagram share."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat

from lithotherm.core import formula
from lithotherm.io.settings import Settings
from lithotherm.retrieval.settings import JOINT


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError("Give the lower limit first, then a higher one.")
    return span


def _is_formula(text: str) -> str:
    formula.parse(text)
    return text


Formula = Annotated[str, AfterValidator(_is_formula)]
Span = Annotated[tuple[float, float], AfterValidator(_rising)]
PressureSpan = Annotated[tuple[NonNegativeFloat, PositiveFloat], AfterValidator(_rising)]
TemperatureSpan = Annotated[tuple[PositiveFloat, PositiveFloat], AfterValidator(_rising)]


class Diagram(Settings):
    """One entry of the section `diagrams`."""

    kind: str
    # A fit or a printed set.
    dataset: str = JOINT
    # The title replaces the kind's own, and the caption comes before the kind's own.
    title: str = ""
    caption: str = ""
    # The chapter of the report. A system's name puts the figure among that system's figures,
    # which is also the default for a diagram of that system's fit.
    chapter: Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9_]*$", max_length=60)] | None = None
    # True to show the figure in the report's summary too.
    featured: bool = False
    # Files to write beside the PNG.
    formats: list[Literal["pdf", "svg"]] = []

    def datasets(self) -> list[str]:
        """Return every dataset that the diagram reads: its own, and those named by `compare`."""
        others = getattr(self, "compare", None) or []
        return [self.dataset, *([others] if isinstance(others, str) else others)]
