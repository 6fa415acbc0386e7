"""Find room for the names of fields."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import ndimage

from lithotherm.core.constants import Array, BoolArray, IntArray

_CELL = 0.04  # inches
_SIZES = (8.5, 7.0)  # points
_LETTER, _LINE = 0.58 / 72, 1.3 / 72  # the width and height of text, in inches a point
_BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}


@dataclass(frozen=True)
class _Label:
    text: str
    size: float

    @property
    def cells(self) -> tuple[int, int]:
        """Its height and width, as odd numbers of cells."""
        lines = self.text.split("\n")
        inches = len(lines) * _LINE * self.size, max(map(len, lines)) * _LETTER * self.size
        return int(inches[0] / _CELL) + 1 | 1, int(inches[1] / _CELL) + 1 | 1

    def places(self, free: BoolArray) -> BoolArray:
        """Return the centres at which it covers only free cells."""
        return ndimage.minimum_filter(free, self.cells, mode="constant")


class _Sheet:
    """The axes as a raster of square cells, which remembers where labels stand."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        figure: Any = axes.figure
        self.shape = tuple(round(n / figure.dpi / _CELL) for n in axes.bbox.size[::-1])
        self.y, self.x = (
            np.interp((np.arange(count) + 0.5) / count, (0, 1), limits)
            for count, limits in zip(self.shape, (axes.get_ylim(), axes.get_xlim()), strict=True)
        )
        self.blank = np.ones(self.shape, dtype=bool)

    def clear_of(self, points: Array | None) -> BoolArray:
        """Return the cells that no symbol at these (x, y) points covers."""
        clear = np.ones(self.shape, dtype=bool)
        if points is not None and len(points):
            clear[_nearest(self.y, points[:, 1]), _nearest(self.x, points[:, 0])] = False
        return ndimage.minimum_filter(clear, 3)

    def write(self, label: _Label, cell: tuple[int, int], **keywords: Any) -> None:
        (row, column), (height, width) = cell, label.cells
        where = self.x[column], self.y[row]
        keywords |= {"ha": "center", "va": "center", "fontsize": label.size, "zorder": 9}
        self.axes.annotate(label.text, keywords.pop("xy", where), where, **keywords)
        if "rotation" not in keywords:
            rows = slice(max(row - height // 2, 0), row + height // 2 + 1)
            self.blank[rows, max(column - width // 2, 0) : column + width // 2 + 1] = False


def place_labels(
    axes: Axes,
    x: Array,
    y: Array,
    fields: IntArray,
    names: Sequence[str],
    avoid: Array | None = None,
) -> None:
    """Write each name level in its field, or along it, or else nearby with a pointer."""
    sheet = _Sheet(axes)
    raster = fields[np.ix_(_nearest(y, sheet.y), _nearest(x, sheet.x))]
    clear = sheet.clear_of(avoid)
    homeless = []
    for number, name in enumerate(names):
        inside = raster == number
        if not inside.any() and len(nodes := np.argwhere(fields == number)):  # thinner than a cell
            row, column = nodes[nodes[:, 1].argsort()[len(nodes) // 2]]
            inside[_nearest(sheet.y, y[[row]]), _nearest(sheet.x, x[[column]])] = True
        placed = not (name and inside.any()) or _level(sheet, name, inside & clear, {})
        if not (placed or _along(sheet, name, inside) or _level(sheet, name, inside, _BACKING)):
            homeless.append((name, inside))
    for name, inside in homeless:
        _pointed(sheet, name, inside, clear)


def _level(sheet: _Sheet, name: str, free: BoolArray, backing: dict[str, Any]) -> bool:
    for size in _SIZES:
        labels = [_Label(text, size) for text in dict.fromkeys([name, _stacked(name)])]
        rooms = [_room(label.places(free)) for label in labels]
        best = int(np.argmax([room.max() for room in rooms]))
        if rooms[best].any():
            sheet.write(labels[best], _peak(rooms[best]), bbox=backing or None)
            return True
    return False


def _along(sheet: _Sheet, name: str, inside: BoolArray) -> bool:
    cells = np.argwhere(inside)
    if len(cells) < 20:
        return False
    rise, run = np.linalg.eigh(np.cov(cells.T))[1][:, -1]
    angle = float(np.arctan2(rise * np.sign(run or 1), abs(run)))
    for label in (_Label(name, size) for size in _SIZES):
        height, width = label.cells
        rows, columns = np.mgrid[: width + 2, : width + 2] - (width + 1) // 2
        along = columns * np.cos(angle) + rows * np.sin(angle)
        across = rows * np.cos(angle) - columns * np.sin(angle)
        footprint = (abs(along) <= width / 2) & (abs(across) <= height / 2 - 1)
        if (room := _room(ndimage.binary_erosion(inside, footprint))).any():
            sheet.write(label, _peak(room), rotation=np.degrees(angle), rotation_mode="anchor")
            return True
    return False


def _pointed(sheet: _Sheet, name: str, inside: BoolArray, clear: BoolArray) -> None:
    label, (row, column) = _Label(_stacked(name), _SIZES[-1]), _peak(_room(inside))
    outside = sheet.blank & ~ndimage.maximum_filter(inside, 7)
    for free in (outside & clear, outside):
        if len(places := np.argwhere(label.places(free))):
            nearest = places[np.hypot(*(places - (row, column)).T).argmin()]
            pointer = {"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
            target = sheet.x[column], sheet.y[row]
            sheet.write(label, tuple(nearest), xy=target, arrowprops=pointer, bbox=_BACKING)
            return


def _stacked(name: str) -> str:
    return name.replace(" + ", "\n+ ") if " + " in name else name.replace(" ", "\n", 1)


def _room(places: BoolArray) -> Array:
    return ndimage.distance_transform_edt(np.pad(places, 1))[1:-1, 1:-1]


def _peak(room: Array) -> tuple[int, int]:
    """Return the middle one of the roomiest cells."""
    best = np.argwhere(room >= 0.95 * room.max())
    return tuple(best[len(best) // 2])


def _nearest(nodes: Array, values: Array) -> IntArray:
    return np.abs(nodes[None, :] - values[:, None]).argmin(axis=1)
