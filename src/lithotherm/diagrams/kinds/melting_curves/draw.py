"""Melting curves and eutectics in P and T, with error bands and runs."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from lithotherm.calculations.melting.melting_errors import temperature_error
from lithotherm.core.constants import GPA, P_REF, Array
from lithotherm.core.errors import InputError
from lithotherm.core.numerics import lowest_roots
from lithotherm.dataset import Dataset
from lithotherm.diagrams import melt_runs
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.melting_curves.spec import MeltingCurves
from lithotherm.measurements.kinds import _melts
from lithotherm.solver.melting import first_melt, melt_of

_PRESSURES, _TEMPERATURES = 31, 5
_MARKERS = {"both": ("o", "on the curve"), "left": ("^", "crystals"), "right": ("v", "melted")}


def draw(spec: MeltingCurves, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    figure, (axes,) = style.panels(size=(5.4, 4.2), legend=2.2)
    axes.set(xlim=spec.P_GPa, ylim=spec.T_K, xlabel="P (GPa)", ylabel="T (K)")
    P = np.maximum(np.linspace(*spec.P_GPa, _PRESSURES) * GPA, P_REF)
    keys = []
    for text, colour in zip(spec.crystals, style.COLOURS, strict=False):
        T, error = _curve(dataset, text, P, spec.T_K)
        keys += axes.plot(P / GPA, T, color=colour, label=text)
        style.band(axes, P / GPA, T, error, color=colour)
        dashed: dict[str, Any] = style.COMPARED | {"color": colour}
        other = spec.compare and context.load(spec.compare)
        if other and all(name in other for name in _melts.crystal_names(text)):
            axes.plot(P / GPA, _curve(other, text, P, spec.T_K)[0], **dashed)
        _draw_runs(axes, context.measurements, dataset, text, colour)
    keys += [Line2D([], [], label=spec.compare, **style.COMPARED)] if spec.compare else []
    look: dict[str, Any] = {"color": style.INK, "linestyle": "none"}
    keys += [
        Line2D([], [], marker=m, label=f"run: {label}", **look) for m, label in _MARKERS.values()
    ]
    style.side_legend(axes, keys)
    caption = (
        "Each curve is drawn within the range of its phases, whether or not it is stable there. "
        "Bands hold 95 %, and open symbols were down-weighted."
    )
    names = [
        dataset.phase_set[n].name for text in spec.crystals for n in _melts.crystal_names(text)
    ]
    return Drawing(figure, "Melting curves", caption, phases=list(dict.fromkeys(names)))


def _curve(dataset: Dataset, text: str, P: Array, span: tuple[float, float]) -> tuple[Array, Array]:
    """Return the temperature of first melting and its error; NaN outside the phases' ranges."""
    phases, melt = dataset.phase_set, melt_of(dataset.phase_set)
    for fault in _melts.problems(text, phases):
        raise InputError(f'"{text}": {fault.removesuffix(" Exclude the row.")}')
    crystals = _melts.crystals(text, phases) or []

    def change(T: Array, which: np.ndarray) -> Array:
        at = np.broadcast_arrays(P[which], T)
        flat = at[0].ravel(), at[1].ravel()
        parts = first_melt(crystals, melt, *flat)
        return np.reshape(sum(part.evaluate("gibbs", *flat) for part in parts), at[0].shape)

    T = lowest_roots(change, np.linspace(*span, _TEMPERATURES), len(P))[0]
    inside = np.all([phase.limits.contains(P, T) for phase in (*crystals, melt)], axis=0)
    error = np.full(len(P), np.nan)
    if inside.any():
        parts = first_melt(crystals, melt, P[inside], T[inside])
        error[inside] = temperature_error(dataset.uncertainty, parts, P[inside], T[inside])
    return np.where(inside, T, np.nan), error


def _draw_runs(
    axes: Axes, measurements: pd.DataFrame, dataset: Dataset, text: str, colour: str
) -> None:
    names = {dataset.phase_set[name].name for name in _melts.crystal_names(text)}
    rows = melt_runs.used(measurements, "melting")
    if len(names) > 1:  # an analysed melt beside one crystal need not be on its melting curve
        rows = pd.concat([rows, melt_runs.used(measurements, "liquidus").assign(grew="both")])
    if rows.empty:
        return
    rows = rows[[set(needed.split("; ")) == {*names, _melts.MELT} for needed in rows["phases"]]]
    for (grew, outlier), own in rows.groupby(["grew", "outlier"]):
        look: dict[str, Any] = {
            "marker": _MARKERS[grew][0],
            "color": colour,
            "linestyle": "none",
            "markersize": 4,
        }
        axes.plot(own["P"] / GPA, own["T"], markerfacecolor="none" if outlier else colour, **look)
