"""What a kind of diagram is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd
from matplotlib.figure import Figure

from lithotherm.dataset import Dataset
from lithotherm.retrieval.settings import JOINT


@dataclass(frozen=True)
class Context:
    """`load` returns a fit or a printed set by name; `fit` is the one that owns the chapter."""

    load: Callable[[str], Dataset]
    fit: str = JOINT

    @property
    def measurements(self) -> pd.DataFrame:
        """The measurements of the chapter's fit, with their residuals in that fit."""
        return self.load(self.fit).residuals


@dataclass(frozen=True)
class Drawing:
    """A figure, and what the report shows with it.

    `tables` are written beside the figure and shown under it, by heading. The figure links to the
    pages of its `phases`, and stands on the page of its `reaction`. `name` tells apart the
    drawings of a kind that yields several.
    """

    figure: Figure
    title: str
    caption: str = ""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    phases: Sequence[str] = ()
    reaction: str = ""
    name: str = ""
