"""The figure of `lithotherm check`."""

from __future__ import annotations

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lithotherm.consistency.checking import CONFLICT
from lithotherm.dataset import Dataset
from lithotherm.diagrams.drawing import reaction_panels, style
from lithotherm.diagrams.drawing.reaction_plot import ReactionPlotter

_COLOURS = {"consistent": style.BLUE, "tension": style.COLOURS[4], CONFLICT: "#c1121f"}


def draw(dataset: Dataset, scored: pd.DataFrame, threshold: float) -> Figure:
    """Draw the runs of a single reaction on its curve; any other file, as a misfit a line."""
    rows = scored.assign(used=scored["exclude"] == "", outlier=scored["verdict"] == CONFLICT)
    reactions = list(reaction_panels.runs_by_reaction(rows).values())
    if len(reactions) == 1 and len(reactions[0]) == len(rows):
        text = rows["subject"].iloc[0]
        panels = reaction_panels.panels_of(reaction_panels.as_written(reactions[0], text), text)
        return ReactionPlotter(dataset, None).draw(text, panels).figure
    figure, (axes,) = style.panels(size=(5.6, 3.4), legend=1.3)
    axes.axhspan(-threshold, threshold, color=style.FIELD_COLOURS[0])
    axes.axhline(0, color=style.GREY, linewidth=0.6)
    for verdict, colour in _COLOURS.items():
        chosen = rows[rows["verdict"] == verdict]
        axes.plot(chosen["line"], chosen["z"], "o", color=colour, label=verdict)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="Line of the file", ylabel="Misfit (σ); a half-bracket holds below 0")
    style.side_legend(axes)
    return figure
