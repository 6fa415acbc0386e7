"""The T-x diagram of two components: fields, invariant lines, error bands and runs."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lithotherm.calculations.melting.binary import BinaryDiagram, Field, binary_diagram
from lithotherm.core.constants import GPA, Array
from lithotherm.dataset import Dataset
from lithotherm.diagrams import melt_runs
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import planes, style
from lithotherm.diagrams.kinds.melting_diagram.spec import MeltingDiagram
from lithotherm.measurements.kinds import _melts
from lithotherm.solver.melting import LIQUID, first_melt, melt_of

_CELLS = 160
_MEASURED_WITHIN = 0.08  # in mole fraction, of a run


def draw(spec: MeltingDiagram, context: Context) -> Drawing:
    dataset, P = context.load(spec.dataset), spec.P_GPa * GPA
    diagram = binary_diagram(dataset, spec.components, P, spec.T_K)
    left, right = map(style.formula, spec.components)
    figure, (axes,) = style.panels(size=(6.2, 4.8), legend=2.5)
    axes.set(xlim=(0, 1), ylim=spec.T_K, ylabel="T (K)", xlabel=f"Mole fraction of {right}")
    axes.set_title(f"{left}-{right} at {P / 1e6:g} MPa")
    runs, x = _runs(context.measurements, dataset, spec)
    axes.plot([], [], label=planes.name_of(dataset), **style.CURVE)
    axes.plot([], [], label="interpolation", **style.EXTRAPOLATED)
    for number, field in enumerate(diagram.fields):
        _draw_field(axes, diagram, field, number, x)
    for point in diagram.invariants:
        ends = [f.x[k] for f in diagram.fields for k in (0, -1) if abs(f.T[k] - point.T) < 0.02]
        for span in ends:
            axes.plot(span, [point.T] * 2, color=style.INK, linewidth=0.9)
    tables = {"Invariant points": _table(diagram, spec.components[1])}
    if spec.compare:
        other = binary_diagram(context.load(spec.compare), spec.components, P, spec.T_K)
        axes.plot([], [], label=spec.compare, **style.COMPARED)
        for field in other.fields:
            for side in np.flatnonzero(np.equal(field.phases, LIQUID)):
                axes.plot(field.x[:, side], field.T, **style.COMPARED)
        tables[f"Invariant points of {spec.compare}"] = _table(other, spec.components[1])
    melt_runs.plot(axes, runs, x, runs["T"].to_numpy(float))
    _label(axes, diagram, spec.T_K, np.c_[x, runs["T"].to_numpy(float)])
    style.side_legend(axes)
    caption = (
        f"The liquidus is dotted, as interpolation, more than {100 * _MEASURED_WITHIN:g} mol % "
        "from any fitted run at this pressure. Bands hold 95 %; open symbols were down-weighted."
    )
    names = list(dict.fromkeys(name for field in diagram.fields for name in field.phases))
    tables = {heading: table for heading, table in tables.items() if len(table)}
    return Drawing(figure, f"Melting of {axes.get_title('left')}", caption, tables, names)


def _runs(
    measurements: pd.DataFrame, dataset: Dataset, spec: MeltingDiagram
) -> tuple[pd.DataFrame, Array]:
    """Return the runs on this join and their x; a melt that was not analysed takes the model's."""
    phases, P = dataset.phase_set, spec.P_GPa * GPA
    if LIQUID not in phases.solutions:
        return melt_runs.used(pd.DataFrame(), ""), np.zeros(0)
    melt = melt_of(phases)
    rows, x = melt_runs.analysed(melt_runs.used(measurements, "liquidus", P), melt, spec.components)
    found, places = [rows], [x[:, 1]]
    points = melt_runs.used(measurements, "melting", P)
    for text, own in points[points["grew"] == "both"].groupby("melting") if len(points) else ():
        known = all(name in phases for name in _melts.crystal_names(text))
        if crystals := known and _melts.crystals(text, phases):
            x = first_melt(crystals, melt, *own[["P", "T"]].to_numpy().T)[-1].x
            rows, x = melt_runs.within(own, x, melt, spec.components)
            found.append(rows)
            places.append(x[:, 1])
    return pd.concat(found), np.concatenate(places)


def _draw_field(axes: Axes, diagram: BinaryDiagram, field: Field, number: int, runs: Array) -> None:
    colour = style.FIELD_COLOURS[number % len(style.FIELD_COLOURS)]
    axes.fill_betweenx(field.T, *field.x.T, color=colour, linewidth=0, zorder=0)
    for side, x in enumerate(field.x.T):
        if field.phases[side] != LIQUID:
            axes.plot(x, field.T, color=style.INK, linewidth=0.9)
            continue
        near = np.abs(x[:, None] - runs).min(axis=1, initial=1) < _MEASURED_WITHIN
        axes.plot(x, field.T, **style.EXTRAPOLATED)
        axes.plot(np.where(near, x, np.nan), field.T, **style.CURVE)
        if field.phases[1 - side] != LIQUID:
            style.band(axes, x, field.T, diagram.boundary_error(field, side))


def _label(axes: Axes, diagram: BinaryDiagram, span: tuple[float, float], avoid: Array) -> None:
    x, T = np.linspace(0, 1, _CELLS), np.linspace(*span, _CELLS)
    names = [
        " + ".join(field.phases).replace(f"{LIQUID} + {LIQUID}", "two liquids")
        for field in diagram.fields
    ]
    cells = np.full((_CELLS, _CELLS), -1)
    for number, field in enumerate(diagram.fields):
        low, high = (np.interp(T, field.T, side, np.nan, np.nan)[:, None] for side in field.x.T)
        cells[(low <= x) & (x <= high)] = number
    if any(LIQUID in field.phases for field in diagram.fields):
        # The melt is what lies above every field.
        cells[np.logical_and.accumulate(cells[::-1] < 0)[::-1]] = len(names)
        names.append(LIQUID)
    style.label_fields(axes, x, T, cells, names, avoid)


def _table(diagram: BinaryDiagram, component: str) -> pd.DataFrame:
    table = diagram.table()
    table[["x_melt", "x_second_melt"]] *= 100
    melts = {
        "x_melt": f"melt_{component}_mol_pct",
        "x_second_melt": f"second_melt_{component}_mol_pct",
    }
    return table.rename(columns={"T": "T_K", "T_error": "T_err_K", **melts}).dropna(
        axis=1, how="all"
    )
