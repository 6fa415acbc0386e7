"""The look that all figures share. Colours are those of Okabe and Ito (2008) and Paul Tol.

Mathtext is off, so that users' text stays text: write sub- and superscripts in Unicode.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from numpy.typing import ArrayLike

from lithotherm.core.constants import Array, IntArray

INK, GREY, FAINT = "#1d2530", "#6b7480", "#d9dde2"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#882255")
BLUE, ORANGE = COLOURS[:2]
MARKERS = ("o", "s", "^", "D", "v", "P", "<", "X", ">", "p", "h")
FIELD_COLOURS = (
    *("#dcebf7", "#fdeccf", "#dcf0e4", "#f6e0ec", "#f7f5d2"),
    *("#e4e0f4", "#d8f1f3", "#f9e1d6", "#e9eed8", "#e8e8ea"),
)
# Keywords for `Axes.plot`: the dataset's own curve, the compared set's, and an extrapolation.
CURVE: dict[str, Any] = {"color": INK, "linewidth": 1.4}
COMPARED: dict[str, Any] = {"color": GREY, "linewidth": 1.1, "linestyle": (0, (5, 2.5))}
EXTRAPOLATED: dict[str, Any] = {"color": INK, "linewidth": 1.2, "linestyle": (0, (1, 2))}
BAND: dict[str, Any] = {"color": "#48586c", "alpha": 0.18, "linewidth": 0}

DPI = 150
RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": INK,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler('color', {list(COLOURS)})",
    "xtick.color": INK,
    "ytick.color": INK,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.8,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "legend.labelspacing": 0.4,
    "svg.hashsalt": "lithotherm",
}

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MARGINS = {"left": 0.75, "right": 0.2, "bottom": 0.55, "top": 0.35}  # inches, around each panel
_LONGEST_LABEL = 36


def panels(
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] = (5.0, 3.9),
    legend: float = 0,
    heading: float = 0,
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its axes, row by row, with fixed margins that need no layout pass.

    `size` is one panel's frame, `legend` the room on the right and `heading` on top, in inches.
    """
    cell = (
        size[0] + _MARGINS["left"] + _MARGINS["right"],
        size[1] + _MARGINS["bottom"] + _MARGINS["top"],
    )
    width, height = columns * cell[0] + legend, rows * cell[1] + heading
    figure = Figure(figsize=(width, height), dpi=DPI)
    FigureCanvasAgg(figure)
    corners = [
        (column * cell[0] + _MARGINS["left"], row * cell[1] + _MARGINS["bottom"])
        for row in reversed(range(rows))
        for column in range(columns)
    ]
    extent = (size[0] / width, size[1] / height)
    return figure, [figure.add_axes((x / width, y / height, *extent)) for x, y in corners]


def side_legend(axes: Axes, handles: Sequence[Any] | None = None) -> None:
    """Put a legend to the right of the axes, in the room that `panels` left for it."""
    handles = list(axes.get_legend_handles_labels()[0] if handles is None else handles)
    labels = [shortened(handle.get_label()) for handle in handles]
    if handles:
        room = axes.bbox.y1 / DPI * 72  # points, down to the foot of the figure
        size = min(RC["legend.fontsize"], room / (1.5 * len(handles)))
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1)}
        axes.legend(handles, labels, fontsize=size, borderaxespad=0, **place)


def shortened(text: str, length: int = _LONGEST_LABEL) -> str:
    """Return a label on one line that fits a legend."""
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"


def study_symbols(studies: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return keywords for `Axes.plot` that give each study its own symbol and label."""
    return {
        study: {
            "marker": MARKERS[i % len(MARKERS)],
            "color": COLOURS[i % len(COLOURS)],
            "linestyle": "none",
            "label": f"pool: {study}" if ";" in study else study,
        }
        for i, study in enumerate(sorted(set(studies)))
    }


def band(axes: Axes, x: ArrayLike, y: ArrayLike, error: ArrayLike, **keywords: Any) -> None:
    """Shade the 95 % band of a curve y(x), from one standard deviation of y."""
    reach = 1.96 * np.asarray(error)
    axes.fill_between(x, np.subtract(y, reach), np.add(y, reach), **(BAND | keywords))


def log_scale(axes: Axes, which: str) -> None:
    """Make the "x" or "y" axis logarithmic, with labels that need no mathtext."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def formula(text: str) -> str:
    """Return a chemical formula, or a name that holds one, with its counts as subscripts."""
    return re.sub(r"(?<=[A-Za-z)])\d+(?![\d.])", lambda m: m[0].translate(_SUBSCRIPTS), text)


def label_field(axes: Axes, x: float, y: float, text: str, **keywords: Any) -> None:
    """Write a field's name, centred on a point."""
    defaults: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8.5, "zorder": 6}
    axes.text(x, y, text, **(defaults | keywords))


def label_fields(
    axes: Axes,
    x: Array,
    y: Array,
    fields: IntArray,
    names: Sequence[str],
    avoid: Array | None = None,
) -> None:
    """Label each field of a map, `fields[row of y, column of x]`, which numbers the `names`.

    Set the limits of the axes first. A name is set level where it fits, clear of the (x, y)
    points in `avoid`, or else along its field, or else nearby with a pointer.
    """
    from lithotherm.diagrams.drawing.labels import place_labels  # here, because it loads SciPy

    place_labels(axes, x, y, fields, names, avoid)
