"""Draw the fields, boundaries and error bands of a section."""

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from lithotherm.calculations.sections.crossings import TOLERANCE
from lithotherm.calculations.sections.sections import Section
from lithotherm.core.constants import Array
from lithotherm.dataset import Dataset
from lithotherm.diagrams.drawing import style

Place = Callable[[Array], Array]  # from the unit square to the axes, on the last axis

_RASTER = 90
_LEAST_AREA = 0.0013  # of the panel, for each letter of a name that is written in its field


def rectangle(axes: Axes, x: Sequence[float], y: Sequence[float]) -> Place:
    """Set the limits of the axes, and return the map from the unit square that fills them."""
    axes.set(xlim=x, ylim=y)
    return lambda points: np.array([x[0], y[0]]) + points * [x[1] - x[0], y[1] - y[0]]


def draw_section(
    axes: Axes, section: Section, place: Place, dataset: Dataset, named: bool = True
) -> list[Patch]:
    """Draw a section, and return the legend of the fields that are numbered.

    Those are the ones too small for their names, or all of them unless `named`. Names keep
    clear of what is already on the axes.
    """
    colours = [_colour(number) for number, _ in section.tiles]
    shapes = [place(corners) for _, corners in section.tiles]
    axes.add_collection(PolyCollection(shapes, color=colours, linewidth=0.3, antialiased=False))
    if section.segments:
        segments = np.array(section.segments)
        reach = 1.96 * section.errors(dataset.uncertainty)
        bands = np.concatenate([segments + reach, (segments - reach)[:, ::-1]], axis=1)
        _shade(axes, place(bands[reach.any(axis=(1, 2))]))
        lines = list(place(segments))
        axes.add_collection(LineCollection(lines, color=style.INK, linewidth=0.9, capstyle="round"))
    return _label(axes, section, place, named)


def _shade(axes: Axes, pieces: Array) -> None:
    """Shade quadrilaterals as one shape, so that overlaps are no darker."""
    if len(pieces):
        one, other = (pieces[:, 2] - pieces[:, 0]).T, (pieces[:, 3] - pieces[:, 1]).T
        clockwise = one[0] * other[1] < one[1] * other[0]
        pieces = np.where(clockwise[:, None, None], pieces[:, ::-1], pieces)
        shape = Path.make_compound_path_from_polys(pieces)
        axes.add_artist(PathPatch(shape, **style.BAND | {"alpha": 0.16}, zorder=1.5))


def _label(axes: Axes, section: Section, place: Place, named: bool) -> list[Patch]:
    steps = (np.arange(_RASTER) + 0.5) / _RASTER
    points = np.stack(np.meshgrid(steps, steps), axis=-1)
    raster = section.fields_at(points.reshape(-1, 2)).reshape(_RASTER, _RASTER)
    names = [" + ".join(map(style.formula, phases)) for phases in section.fields]
    legend: list[Patch] = []
    for number in np.flatnonzero(section.areas() > TOLERANCE).tolist():
        if named and (raster == number).mean() > _LEAST_AREA * len(names[number]):
            continue
        own = points[raster == number]
        if not len(own):
            own = np.array([corners.mean(axis=0) for n, corners in section.tiles if n == number])
        spot = np.clip(own[np.abs(own - own.mean(axis=0)).sum(axis=1).argmin()], 0.015, 0.985)
        text, colour = str(len(legend) + 1), _colour(number)
        box = {"boxstyle": "circle,pad=0.15", "fc": colour, "ec": style.GREY, "lw": 0.4}
        x, y = place(spot)
        style.label_field(axes, x, y, text, fontsize=6.5, bbox=box)
        legend.append(Patch(fc=colour, ec=style.GREY, label=f"{text}  {names[number]}"))
        names[number] = ""
    if named:
        x, y = place(np.c_[steps, steps]).T
        style.label_fields(axes, x, y, raster, names, _covered(axes))
    return legend


def _covered(axes: Axes) -> Array:
    """Return points on the symbols and curves that are already drawn."""
    points = [np.zeros((0, 2))]
    for line in axes.get_lines():
        xy = np.asarray(line.get_xydata())
        joined = line.get_linestyle() != "None"
        points.append(np.linspace(xy[:-1], xy[1:], 40).reshape(-1, 2) if joined else xy)
    return np.concatenate(points)


def _colour(number: int) -> str:
    return style.FIELD_COLOURS[number % len(style.FIELD_COLOURS)]


def wrapped_legend(axes: Axes, handles: Iterable[Any]) -> None:
    """Put a legend beside the axes, with long labels on several lines."""
    if entries := [*handles, *axes.get_legend_handles_labels()[0]]:
        labels = [textwrap.fill(str(e.get_label()), 34, max_lines=4) for e in entries]
        axes.legend(entries, labels, loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)


def remarks(
    dataset: Dataset, spec: Any, extrapolated: Iterable[str] = (), bands: bool = True
) -> str:
    """Return the sentences of a caption on the dataset, the bands and the choice of phases."""
    sentences = [
        f"Fit {spec.dataset}{'; shading is the 95 % band' * bands}."
        if dataset.uncertainty.labels
        else f"Printed set {spec.dataset}, which has no errors."
    ]
    if only := getattr(spec, "only", None):
        sentences.append(f"Only {', '.join(only)} are considered.")
    if without := getattr(spec, "without", None):
        sentences.append(f"Left out: {', '.join(without)}.")
    if outside := sorted(extrapolated):
        sentences.append(f"Extrapolated in part: {', '.join(outside)}.")
    return " ".join(sentences)


def bulk_name(bulk: Mapping[str, float]) -> str:
    """Return a bulk as a sum of formulas."""
    return " + ".join(
        f"{moles:g} {style.formula(text)}".removeprefix("1 ") for text, moles in bulk.items()
    )


def phases_of(section: Section, dataset: Dataset) -> list[str]:
    """Return the phases that are stable somewhere in a section."""
    return sorted({name for names in section.fields for name in names if name in dataset})


def boundary_table(section: Section, place: Place, columns: Sequence[str]) -> pd.DataFrame:
    """Return each boundary's two assemblages, and the first and last of its points."""
    ends: dict[tuple[int, ...], list[Array]] = {}
    for (crossing, _), segment in zip(section.joins, section.segments, strict=True):
        ends.setdefault(tuple(sorted(section.between[crossing])), []).extend(place(segment))
    rows = []
    for pair, points in ends.items():
        first, *_, last = sorted(map(tuple, points))
        rows.append([*(" + ".join(section.fields[n]) for n in pair), *first, *last])
    limits = [f"{end}_{column}" for end in ("from", "to") for column in columns]
    return pd.DataFrame(rows, columns=["between", "and", *limits])
