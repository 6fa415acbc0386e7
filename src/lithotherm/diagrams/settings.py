"""The section `diagrams`: the figures to draw, by name, and the jobs that draw them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny

from lithotherm.core import names
from lithotherm.diagrams import kinds
from lithotherm.diagrams.spec import Diagram
from lithotherm.retrieval.settings import JOINT

DEFAULT_CHAPTER = "diagrams"


def _of_its_kind(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    kind, known = entry.get("kind"), kinds.available()
    if kind not in known:
        hint = names.suggestion(str(kind), known)
        raise ValueError(f"Its kind must be one of {', '.join(known)}.{hint}")
    return kinds.spec(kind).model_validate(entry)


SECTION = dict[str, Annotated[SerializeAsAny[Diagram], BeforeValidator(_of_its_kind)]]
DEFAULT: dict[str, Diagram] = {}


@dataclass
class Batch:
    """The diagrams of one chapter, which one job draws. `fit` supplies their measurements."""

    chapter: str
    fit: str
    diagrams: dict[str, Diagram] = field(default_factory=dict)

    @property
    def folder(self) -> str:
        """Where its files go, within the results."""
        return f"diagrams/{self.chapter}" if self.fit == JOINT else f"systems/{self.fit}/figures"

    @property
    def datasets(self) -> list[str]:
        """The fits and printed sets that it reads."""
        return sorted({self.fit, *(name for d in self.diagrams.values() for name in d.datasets())})


def batches(diagrams: Mapping[str, Diagram], fits: Collection[str]) -> dict[str, Batch]:
    """Group diagrams by chapter, in the order of the config."""
    systems = set(fits) - {JOINT}
    found: dict[str, Batch] = {}
    for name, diagram in diagrams.items():
        default = diagram.dataset if diagram.dataset in systems else DEFAULT_CHAPTER
        chapter = diagram.chapter or default
        batch = found.setdefault(chapter, Batch(chapter, chapter if chapter in systems else JOINT))
        batch.diagrams[name] = diagram
    return found
