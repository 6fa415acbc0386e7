"""The stable reactions of a chemical system, numbered, with their invariant points."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lithotherm.calculations.grids import invariants, stability
from lithotherm.calculations.grids.curves import Curve
from lithotherm.calculations.grids.plane import Energies
from lithotherm.core import formula
from lithotherm.core.chemistry import in_terms_of
from lithotherm.core.constants import GPA, Array
from lithotherm.core.errors import InputError
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.candidates import competing
from lithotherm.diagrams.drawing import planes, style
from lithotherm.diagrams.kinds.grid.spec import Grid
from lithotherm.phases import Phase, equation

_COUNT = 101
_MOST_LISTED = 30  # reactions beside the figure; the table has them all


def draw(spec: Grid, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    components = [formula.parse(text) for text in spec.components]

    def belongs(phase: Phase) -> bool:
        return bool(np.isfinite(in_terms_of([phase.elements], components)).all())

    names, note = competing(dataset, spec.phases and [*spec.phases, *spec.excess], belongs)
    excess = list(dict.fromkeys(dataset.phase_set[name].name for name in spec.excess))
    if not set(excess) <= set(names):
        raise InputError("A phase in excess must be a determined phase of these components.")
    plane = planes.pressure_temperature(spec.P_GPa, spec.T_K, _COUNT)
    energies = Energies(dataset, plane)
    found = stability.stable_reactions(energies, names, excess)
    found.sort(key=lambda pair: np.vstack(pair[0].lines)[:, 0].mean())
    curves = [curve for curve, _ in found]
    points = invariants.at_junctions(energies, curves)
    table = _reactions(energies, curves)

    figure, (axes,) = style.panels(size=(5.2, 5.0), legend=3.7, heading=0.2)
    plot = planes.Plot(axes, plane)
    plot.add_celsius()
    system = style.formula("–".join(spec.components))
    saturated = f", with {style.formula(' and '.join(excess))} in excess" if excess else ""
    axes.set_title(system + saturated, pad=20)
    for number, (curve, margin) in enumerate(found):
        plot.curve(curve, planes.name_of(dataset), margin, _colour(number))
    plot.invariants(points)
    _number(plot, curves)
    _list(plot, table["reaction"])
    caption = (
        "The reactions that are stable for some composition, each written with its "
        "high-temperature side on the right. Bands and any ellipses are 95 %; "
        f"a dotted stretch is outside a model's range. {note}"
    )
    tables = {"Reactions": table, "Invariant points": invariants.as_table(points)}
    phases = sorted({name for curve in curves for name in curve.moles})
    return Drawing(figure, f"Stable reactions in {system}{saturated}", caption, tables, phases)


def _colour(number: int) -> str:
    return style.COLOURS[number % len(style.COLOURS)]


def _reactions(energies: Energies, curves: Sequence[Curve]) -> pd.DataFrame:
    """Return each reaction with its high-temperature side on the right, and its stable span."""
    rows = []
    for number, curve in enumerate(curves, 1):
        points = np.vstack(curve.lines)
        warming = energies.plane.sample(np.gradient(curve.change, axis=1), points)
        sign = -1 if np.nanmedian(warming) > 0 else 1
        text = equation.write({name: sign * n for name, n in curve.moles.items()})
        T, P = (np.vstack(curve.fixed) if curve.fixed else np.full((1, 2), np.nan)).T
        note = "" if curve.fixed else "not fixed by the measurements, and not drawn"
        rows.append((number, text, T.min(), T.max(), P.min() / GPA, P.max() / GPA, note))
    columns = ["number", "reaction", "T_min_K", "T_max_K", "P_min_GPa", "P_max_GPa", "note"]
    return pd.DataFrame(rows, columns=columns)


def _number(plot: planes.Plot, curves: Sequence[Curve]) -> None:
    """Put each curve's number on it, as far as can be from other curves, numbers and the frame."""
    corner = np.array([plot.plane.x.low, plot.plane.y.low])
    drawn: dict[int, Array] = {
        number: (np.vstack(curve.fixed) - corner) / plot.plane.size
        for number, curve in enumerate(curves)
        if curve.fixed
    }
    taken = [np.full((1, 2), 9.0)]
    for number, own in sorted(drawn.items(), key=lambda item: len(item[1])):
        others = np.vstack([*taken, *(drawn[k] for k in drawn if k != number)])
        room = np.minimum(_distance(own, others), _distance(own, np.vstack(taken)) / 2)
        room = np.minimum(room, np.minimum(own, 1 - own).min(axis=1))
        taken.append(own[[room.argmax()]])
        x, y = (corner + taken[-1][0] * plot.plane.size) / plot.units
        ring = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": _colour(number), "lw": 0.8}
        style.label_field(plot.axes, x, y, str(number + 1), fontsize=6.5, bbox=ring, zorder=9)


def _distance(points: Array, others: Array) -> Array:
    return np.linalg.norm(points[:, None] - others[None], axis=-1).min(axis=1)


def _list(plot: planes.Plot, reactions: Sequence[str]) -> None:
    lines = [
        textwrap.fill(f"{number:\u2007>2}  {style.formula(text)}", 66, subsequent_indent=" " * 8)
        for number, text in enumerate(reactions[:_MOST_LISTED], 1)
    ]
    text = "\n".join(lines + ["…"] * (len(reactions) > _MOST_LISTED))
    axes = plot.axes
    axes.text(1.03, 1, text, transform=axes.transAxes, va="top", fontsize=7.5, linespacing=1.5)
