"""Draw curves, their bands and invariant points on a plane of conditions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from contourpy import FillType, contour_generator
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from lithotherm.calculations.grids.curves import Curve, Lines
from lithotherm.calculations.grids.invariants import Invariant
from lithotherm.calculations.grids.plane import Axis, Plane
from lithotherm.core.constants import GPA, ZERO_CELSIUS, Array
from lithotherm.dataset import Dataset
from lithotherm.diagrams.drawing import style

LABELS = {
    "P": "Pressure (GPa)",
    "T": "Temperature (K)",
    "x_CO2": "Mole fraction of CO₂ in the fluid",
    "log_fO2": "log fO₂ (bar)",
    "log_fH2": "log fH₂ (bar)",
}
POINT: dict[str, Any] = {"marker": "o", "markersize": 3.5, "color": style.INK, "linestyle": "none"}
ELLIPSE: dict[str, Any] = {"color": "#c1121f", "linewidth": 0.8}
_MOST_ELLIPSES = 12  # more would hide the diagram; the table of points still has their errors


def pressure_temperature(P_GPa: Sequence[float], T_K: Sequence[float], count: int) -> Plane:
    """Return the plane that a spec's limits describe."""
    return Plane(Axis("T", *T_K), Axis("P", P_GPa[0] * GPA, P_GPa[1] * GPA), count=count)


def name_of(dataset: Dataset) -> str:
    """Return what a legend calls a dataset."""
    return f"{dataset.name} fit" if dataset.uncertainty.labels else dataset.name


class Plot:
    """Axes that show a plane. It takes SI, and collects a key to what has been drawn."""

    def __init__(self, axes: Axes, plane: Plane) -> None:
        self.axes, self.plane = axes, plane
        self.units = np.array([GPA if axis.name == "P" else 1 for axis in (plane.x, plane.y)])
        self.x, self.y = (nodes / unit for nodes, unit in zip(plane.nodes, self.units, strict=True))
        self.key: dict[str, Artist] = {}
        axes.set_xlim(plane.x.low / self.units[0], plane.x.high / self.units[0])
        axes.set_ylim(plane.y.low / self.units[1], plane.y.high / self.units[1])
        axes.set_xlabel(LABELS[plane.x.name])
        axes.set_ylabel(LABELS[plane.y.name])

    def add_celsius(self) -> None:
        """Give a T-P plot a second scale along its top."""
        shifts: Any = (lambda T: T - ZERO_CELSIUS, lambda t: t + ZERO_CELSIUS)
        top = self.axes.secondary_xaxis("top", functions=shifts)
        top.xaxis.set_major_formatter("{x:g} °C")
        top.tick_params(labelsize=7, labelcolor=style.GREY)

    def inside(self, points: Array) -> np.ndarray:
        """Return which (x, y) points lie within the frame."""
        x, y = self.plane.x, self.plane.y
        return np.all((points >= (x.low, y.low)) & (points <= (x.high, y.high)), axis=1)

    def lines(self, lines: Lines, label: str, look: dict[str, Any], zorder: float = 3) -> None:
        if lines:
            gap = np.full((1, 2), np.nan)
            joined = np.vstack([part for line in lines for part in (line, gap)]) / self.units
            self.axes.add_line(Line2D(*joined.T, zorder=zorder, **look))
            self.key.setdefault(label, Line2D([], [], label=label, **look))

    def symbols(self, points: Array, look: dict[str, Any], zorder: float = 5) -> None:
        if len(points):
            line = Line2D(*(points / self.units).T, zorder=zorder, clip_on=False, **look)
            self.axes.add_line(line)

    def region(self, values: Array, low: float, high: float, **look: Any) -> PathPatch | None:
        """Fill where a map lies between two values."""
        contours = contour_generator(self.x, self.y, values, fill_type=FillType.OuterCode)
        filled: Any = contours.filled(low, high)
        if not filled[0]:
            return None
        patch = PathPatch(Path(np.vstack(filled[0]), np.concatenate(filled[1])), **look)
        self.axes.add_artist(patch)
        return patch

    def curve(
        self, curve: Curve, label: str, margin: Array | None = None, colour: str = style.INK
    ) -> None:
        """Draw what the data fix of a curve, with its band where `margin` is positive."""
        self.lines(curve.trusted, label, style.CURVE | {"color": colour})
        outside = style.EXTRAPOLATED | {"color": colour}
        self.lines(curve.extrapolated, "outside a model's range", outside)
        with np.errstate(all="ignore"):
            z = np.where(curve.unfixed, np.nan, curve.change / curve.error)
        look = style.BAND | ({} if colour == style.INK else {"color": colour, "alpha": 0.15})
        if curve.error.any() and (band := self.region(z, -1.96, 1.96, zorder=2, **look)):
            self.key.setdefault("band", Patch(label="95 % band", **style.BAND))
            if margin is not None:
                stable = self.region(margin, 0, np.inf, visible=False)
                band.set_clip_path(stable) if stable else band.remove()

    def invariants(self, points: Sequence[Invariant]) -> None:
        """Mark the points that the data fix, each with its 95 % ellipse."""
        fixed = [point for point in points if point.determined]
        if fixed:
            self.symbols(np.array([(point.T, point.P) for point in fixed]), POINT, zorder=7)
            self.key["point"] = Line2D([], [], label="invariant point", **POINT)
        known = [point for point in fixed if np.isfinite(point.correlation)]
        ellipses = [np.column_stack(point.ellipse()[::-1]) for point in known]
        if len(ellipses) <= _MOST_ELLIPSES:
            self.lines(ellipses, "its 95 % ellipse", ELLIPSE, zorder=8)
