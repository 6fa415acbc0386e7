"""The figure of a phase's properties along isobars or isotherms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lithotherm.core.constants import BAR, GPA, Array, BoolArray
from lithotherm.dataset import Dataset, quantities
from lithotherm.dataset.quantities import QUANTITIES
from lithotherm.diagrams import measured
from lithotherm.diagrams.drawing import style
from lithotherm.phases import Phase

AXIS_LABELS = {"T": "Temperature (K)", "P": "Pressure (GPa)"}
AXIS_UNITS = {"T": 1.0, "P": GPA}
# A measurement is drawn with a curve if it is this near: the larger of a share and a distance.
_NEAR_SHARE, _NEAR = 0.02, {"T": 6.0, "P": 0.05 * GPA}
_POINTS, _BAND_EVERY = 401, 5
_PEAKED = {"Cp", "Cv", "alpha", "grueneisen"}  # properties that soar at a lambda transition


@dataclass(frozen=True)
class Paths:
    """Curves along "T" or "P" over a span, at some levels of the other; all in SI."""

    along: str
    span: tuple[float, float]
    levels: Sequence[float]

    @property
    def x(self) -> Array:
        return np.linspace(*self.span, _POINTS)

    def conditions(self) -> tuple[Array, Array]:
        """Return P and T, with a row for each level."""
        x, levels = np.meshgrid(self.x, self.levels)
        return (levels, x) if self.along == "T" else (np.maximum(x, BAR), levels)

    def label(self, level: float) -> str:
        if self.along == "P":
            return f"{level:g} K"
        return f"{level / BAR:g} bar" if level < measured.AMBIENT else f"{level / GPA:g} GPa"

    def holds(self, rows: pd.DataFrame) -> BoolArray:
        """Return which measurements lie on one of the curves."""
        across = "P" if self.along == "T" else "T"
        distance = np.abs(rows[across].to_numpy(float)[:, None] - self.levels)
        near = distance <= np.maximum(_NEAR[across], _NEAR_SHARE * np.array(self.levels))
        return near.any(axis=1) & rows[self.along].between(*self.span).to_numpy()


def draw_properties(
    dataset: Dataset,
    phase: Phase,
    names: Sequence[str],
    paths: Paths,
    measurements: pd.DataFrame,
    compared: Dataset | None = None,
) -> Figure:
    """Return a figure with a panel for each of these `QUANTITIES`."""
    rows = measured.of_phase(measurements, phase)
    rows = rows[paths.holds(rows) & rows["property"].isin(names)]
    other = measured.namesake(compared, phase)
    symbols = style.study_symbols(rows["study"])
    columns = len(names) if len(names) <= 3 else 2 if len(names) == 4 else 3
    size = {1: (4.6, 3.4), 2: (3.3, 2.7), 3: (2.5, 2.3)}[columns]
    figure, panels = style.panels(math.ceil(len(names) / columns), columns, size, legend=2.5)
    for axes, name in zip(panels, names, strict=False):
        reach = _draw_curves(axes, dataset, phase, other, name, paths)
        own, unit = rows[rows["property"] == name], QUANTITIES[name].size
        x = own[paths.along] / AXIS_UNITS[paths.along]
        draw_points(
            axes, own.assign(x=x, y=own["measured"] / unit, dy=own["error"] / unit), symbols
        )
        _frame(axes, name, paths, own["measured"].to_numpy(float) / unit, reach)
    for axes in panels[len(names) :]:
        axes.set_visible(False)
    title = f"{style.formula(phase.name)}, {measured.label(dataset)}"
    panels[0].set_title(style.shortened(title))
    keys = [_look(paths, i) | {"label": paths.label(at)} for i, at in enumerate(paths.levels)]
    if compared and other:
        keys.append(style.COMPARED | {"label": compared.name})
    handles = [Line2D([], [], **key) for key in (*keys, *symbols.values())]
    style.side_legend(panels[columns - 1], handles)
    return figure


def draw_points(axes: Axes, rows: pd.DataFrame, symbols: dict[str, dict[str, Any]]) -> None:
    """Plot the columns x, y and dy with a symbol a study, which is open if it was not fitted."""
    barred = rows[rows["dy"] > 0]
    low, high = barred["y"] - barred["dy"], barred["y"] + barred["dy"]
    axes.vlines(barred["x"], low, high, color=style.GREY, linewidth=0.5, zorder=2)
    for (study, used), own in rows.groupby(["study", "used"]):
        face: dict[str, Any] = {} if used else {"markerfacecolor": "none"}
        axes.plot(own["x"], own["y"], **symbols[study], **face, markersize=3.4, zorder=3)


def draw_labelled_points(axes: Axes, rows: pd.DataFrame) -> None:
    """Plot as `draw_points` does, and list the studies after the labelled curves in a legend."""
    curves, symbols = axes.get_legend_handles_labels()[0], style.study_symbols(rows["study"])
    draw_points(axes, rows, symbols)
    style.side_legend(axes, [*curves, *(Line2D([], [], **key) for key in symbols.values())])


def _look(paths: Paths, index: int) -> dict[str, Any]:
    colour = style.COLOURS[(index - 1) % len(style.COLOURS)] if index else style.INK
    return style.CURVE | {"color": colour, "linewidth": 1.2 if len(paths.levels) > 1 else 1.4}


def _draw_curves(
    axes: Axes, dataset: Dataset, phase: Phase, other: Phase | None, name: str, paths: Paths
) -> float:
    """Draw the curves and their bands, and return a band's usual half-width."""
    (P, T), unit = paths.conditions(), QUANTITIES[name].size
    x, few = paths.x / AXIS_UNITS[paths.along], np.s_[..., ::_BAND_EVERY]
    y, inside = quantities.values(phase, name, P, T) / unit, phase.limits.contains(P, T)
    error = quantities.errors(dataset, phase, name, P[few], T[few]) / unit
    for i in range(len(y)):
        look = _look(paths, i)
        axes.plot(x, np.where(inside[i], y[i], np.nan), **look, zorder=4)
        if not inside[i].all():
            dotted = style.EXTRAPOLATED | {"color": look["color"]}
            axes.plot(x, np.where(inside[i], np.nan, y[i]), **dotted)
    if other:
        beside = quantities.values(other, name, P, T) / unit
        axes.plot(x, np.where(other.limits.contains(P, T), beside, np.nan).T, **style.COMPARED)
    if np.isnan(y).all():
        axes.text(0.5, 0.5, "not in this model", ha="center", transform=axes.transAxes)
    for middle, reach in zip(y[few], np.where(np.isfinite(error), error, np.nan), strict=True):
        if not np.isnan(reach).all():
            style.band(axes, x[few], middle, reach)
    return 2 * float(np.median(error[np.isfinite(error)])) if np.isfinite(error).any() else 0


def _frame(axes: Axes, name: str, paths: Paths, points: Array, reach: float) -> None:
    """Label the axes, and scale them to the curves and points: not to bars or spikes."""
    quantity = QUANTITIES[name]
    axes.set_xlim(*np.divide(paths.span, AXIS_UNITS[paths.along]))
    axes.set_xlabel(AXIS_LABELS[paths.along])
    axes.set_ylabel(f"{quantity.label} ({quantity.unit})" if quantity.unit else quantity.label)
    drawn = np.concatenate([np.asarray(line.get_ydata(), float) for line in axes.lines])
    if not (drawn := drawn[np.isfinite(drawn)]).size:
        return
    low, high = drawn.min(), drawn.max()
    if name in _PEAKED:
        bottom, top = np.percentile(drawn, [3, 97])
        high = min(high, max(top + 0.6 * (top - bottom), np.percentile([top, *points], 95)))
    margin = reach + 0.05 * (high - low) or 0.01 * abs(high) or 1
    axes.set_ylim(low - margin, high + margin)
