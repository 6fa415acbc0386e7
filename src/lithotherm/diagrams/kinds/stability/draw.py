"""The stability fields of one composition among pure phases, with invariant points and runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from lithotherm.calculations.grids import invariants, stability
from lithotherm.calculations.grids.plane import Energies
from lithotherm.core import formula
from lithotherm.core.chemistry import Elements, in_terms_of, total
from lithotherm.core.constants import Array
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.candidates import competing
from lithotherm.diagrams.drawing import planes, style
from lithotherm.diagrams.kinds.stability.spec import Stability
from lithotherm.phases import Phase, equation

_COUNT = 121
_MOST_NAMED = 14  # fields; more are numbered, and listed in a table
_HATCHED: dict[str, Any] = {"fill": False, "hatch": "////", "edgecolor": "#b4bbc3", "linewidth": 0}
_CROSS: dict[str, Any] = {"marker": "x", "color": style.INK, "markersize": 3.5, "linestyle": "none"}


def draw(spec: Stability, context: Context) -> Drawing:
    dataset, bulk = context.load(spec.dataset), formula.parse(spec.composition)
    plane = planes.pressure_temperature(spec.P_GPa, spec.T_K, _COUNT)

    def belongs(phase: Phase) -> bool:
        return set(phase.elements) <= set(bulk)

    names, note = competing(dataset, spec.phases, belongs)
    energies = Energies(dataset, plane)
    fields = stability.fields(energies, bulk, names)
    points = invariants.at_junctions(energies, fields.boundaries)
    figure, (axes,) = style.panels(size=(5.2, 4.3), legend=2.1, heading=0.2)
    plot = planes.Plot(axes, plane)
    plot.add_celsius()
    axes.set_title(style.formula(spec.composition), pad=20)
    _fill(plot, energies, fields)
    for boundary, margin in zip(fields.boundaries, fields.margins, strict=True):
        plot.curve(boundary, planes.name_of(dataset), margin)
    tables = {"Invariant points": invariants.as_table(points)}
    if spec.compare:
        other = Energies(context.load(spec.compare), plane)
        listed = spec.phases and [name for name in spec.phases if name in other.dataset]
        theirs = stability.fields(other, bulk, competing(other.dataset, listed, belongs)[0])
        lines = [line for boundary in theirs.boundaries for line in boundary.fixed]
        plot.lines(lines, planes.name_of(other.dataset), style.COMPARED, zorder=2.5)
        their_points = invariants.at_junctions(other, theirs.boundaries)
        tables[f"Invariant points of {spec.compare}"] = invariants.as_table(their_points)
    plot.invariants(points)
    runs = (
        _draw_runs(plot, fields, _runs(context.measurements, dataset, bulk)) if spec.runs else None
    )
    labels = [style.formula(" + ".join(one)) for one in fields.assemblages]
    if len(labels) > _MOST_NAMED:
        numbers = range(1, len(labels) + 1)
        phases = ["; ".join(one) for one in fields.assemblages]
        tables = {"Fields": pd.DataFrame({"number": numbers, "phases": phases})} | tables
        labels = [str(number) for number in numbers]
    style.label_fields(axes, plot.x, plot.y, fields.stable, labels, runs)
    style.side_legend(axes, list(plot.key.values()))

    unfixed = [equation.write(b.moles) for b in fields.boundaries if not b.fixed]
    sentences = [
        f"The stable assemblages of pure phases in the {planes.name_of(dataset)}"
        + ("." if dataset.uncertainty.labels else " set."),
        *map(_described, points if len(points) == 1 else []),
        f"No line is drawn where the data do not fix it: {'; '.join(unfixed)}." if unfixed else "",
        "Runs on metastable extensions are left out." if runs is not None and len(runs) else "",
        note,
    ]
    return Drawing(
        figure,
        f"Stability fields of {style.formula(spec.composition)}",
        " ".join(filter(None, sentences)),
        {
            heading: table.dropna(axis=1, how="all")
            for heading, table in tables.items()
            if len(table)
        },
        list(dict.fromkeys(name for one in fields.assemblages for name in one)),
    )


def _described(point: invariants.Invariant) -> str:
    row = invariants.as_table([point]).iloc[0]
    if not point.determined:
        return "The data do not fix the invariant point."
    if np.isnan(point.correlation):
        return f"The invariant point is at {row.P_GPa:.3f} GPa and {row.T_K:.0f} K."
    return (
        f"The invariant point is at {row.P_GPa:.3f} ± {row.P_err_GPa:.3f} GPa and {row.T_K:.0f} ± "
        f"{row.T_err_K:.0f} K (1 σ; correlation {point.correlation:.2f})."
    )


def _colour(number: int) -> str:
    return style.COLOURS[number % len(style.COLOURS)]


def _fill(plot: planes.Plot, energies: Energies, fields: stability.Fields) -> None:
    """Tint each field, and hatch where its phases are outside their models' range."""
    stable = fields.stable
    outside = np.zeros(stable.shape)
    for number, assemblage in enumerate(fields.assemblages):
        rivals = np.delete(fields.gibbs, number, axis=0).min(axis=0, initial=1e12)
        lead = np.where(stable < 0, np.nan, rivals - fields.gibbs[number])
        tint = 1 - 0.15 * (1 - np.array(to_rgb(_colour(number))))
        plot.region(lead, 0, np.inf, color=tint, linewidth=0.8, zorder=0)
        outside += (stable == number) & ~energies.in_range(assemblage)
    if plot.region(outside, 0.5, 2, zorder=1, **_HATCHED):
        plot.key["hatched"] = Patch(label="extrapolated", **_HATCHED)


def _runs(
    rows: pd.DataFrame, dataset: Dataset, bulk: Mapping[str, float]
) -> Iterator[tuple[str, str, Array]]:
    """Yield the assemblages that fitted runs on this composition showed.

    With each come the reaction that was tried, if there was one, and the runs' (T, P).
    """
    pure = dataset.phase_set.pure

    def is_bulk(composition: Elements) -> bool:
        return bool(np.isfinite(in_terms_of([composition], [bulk])).all())

    def makes_bulk(side: str) -> bool:
        moles = equation.assemblage(side)
        if not set(moles) <= set(pure):
            return False
        return is_bulk(total((pure[name].elements, n) for name, n in moles.items()))

    if "grew" in rows:
        brackets = rows[rows["used"] & (rows["kind"] == "bracket")]
        for (reaction, grew), group in brackets.groupby(["reaction", "grew"]):
            left, right = reaction.split(" = ")
            with suppress(InputError):
                if makes_bulk(left):
                    seen = {"left": left, "right": right}.get(grew, f"{left} + {right}")
                    yield seen, reaction, group[["T", "P"]].to_numpy()
    if "observed" in rows:
        observations = rows[rows["used"] & (rows["kind"] == "phase_observation")]
        for (composition, seen), group in observations.groupby(["composition", "observed"]):
            if is_bulk(formula.parse(composition)):
                yield seen, "", group[["T", "P"]].to_numpy()


def _draw_runs(
    plot: planes.Plot, fields: stability.Fields, runs: Iterator[tuple[str, str, Array]]
) -> Array:
    """Draw each run in the colour of the field that it showed, and return their places."""
    numbers = {frozenset(one): i for i, one in enumerate(fields.assemblages)}
    groups: dict[int, list[Array]] = {}
    for seen, reaction, points in runs:
        if reaction:  # a run on a metastable extension says nothing of the field that it lies in
            sides = [numbers.get(frozenset(equation.assemblage(s))) for s in reaction.split(" = ")]
            gibbs = np.array([plot.plane.sample(one, points) for one in fields.gibbs])
            points = points[[number in sides for number in gibbs.argmin(axis=0)]]
        number = numbers.get(frozenset(equation.assemblage(seen)), len(numbers))
        groups.setdefault(number, []).append(points[plot.inside(points)])
    places = {number: np.vstack(groups[number]) for number in sorted(groups)}
    for number, points in places.items():
        look = dict(_CROSS)
        label = "coexisting, or other"
        if number < len(numbers):
            look |= {"marker": style.MARKERS[number % len(style.MARKERS)], "markersize": 5}
            look |= {"color": _colour(number), "markeredgecolor": "white", "markeredgewidth": 0.3}
            label = style.formula(" + ".join(fields.assemblages[number]))
        if len(points):
            plot.symbols(points, look)
            plot.key.setdefault("runs", Line2D([], [], linestyle="none", label="Runs that gave:"))
            plot.key[f"run {number}"] = Line2D([], [], label=label, **look)
    return np.vstack([np.zeros((0, 2)), *places.values()]) / plot.units
