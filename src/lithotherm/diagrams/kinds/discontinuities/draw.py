"""The temperatures at which a change of assemblage lies at the depth of a discontinuity."""

import numpy as np
import pandas as pd

from lithotherm.calculations.sections import crossings, sections
from lithotherm.core.constants import GPA, Array
from lithotherm.dataset import Dataset
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.depth import at_depth
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.discontinuities.spec import Discontinuities

_POINTS = 13
_LINES = (0.25, 0.5, 0.75)  # the top, middle and bottom of a span, in a panel twice as tall


def draw(spec: Discontinuities, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    figure, panels = style.panels(len(spec.depths_km), size=(5.2, 2.6), legend=2.4)
    rows, extrapolated = [], set()
    for axes, (top, bottom) in zip(panels, spec.depths_km, strict=True):
        shown = (top - (bottom - top) / 2, bottom + (bottom - top) / 2)
        frame = _frame(spec, dataset, shown)
        place = drawing.rectangle(axes, spec.T_K, shown)
        for v in _LINES:
            depth = place(np.array([0, v]))[1]
            axes.plot(spec.T_K, [depth] * 2, "-" if v == 0.5 else ":", color=style.ORANGE, lw=0.9)
            rows += [[(top + bottom) / 2, depth, *row] for row in _changes(spec, dataset, frame, v)]
        axes.invert_yaxis()
        small = drawing.draw_section(axes, sections.trace(frame, _POINTS), place, dataset)
        axes.set(xlabel="T (K)", ylabel="Depth (km)")
        drawing.wrapped_legend(axes, small)
        extrapolated |= frame.extrapolated
    columns = ["discontinuity_km", "depth_km", "colder", "hotter", "T_K", "T_err_K"]
    return Drawing(
        figure,
        "Temperatures implied by the discontinuities",
        f"The assemblages of {drawing.bulk_name(spec.bulk)}, at the pressures of "
        f"{spec.planet.name}. Orange lines mark each discontinuity and the limits of its depth; "
        f"the table gives the temperatures at which boundaries cross them. "
        f"{drawing.remarks(dataset, spec, extrapolated)}",
        {"Implied temperatures": pd.DataFrame(rows, columns=columns)},
    )


def _frame(spec: Discontinuities, dataset: Dataset, depths: sections.Span) -> crossings.Frame:
    def locate(u: Array, v: Array) -> tuple[dict[str, float], Array, Array]:
        P = at_depth(spec.planet, "P_GPa", sections.along(depths, v)) * GPA
        return spec.bulk, P, sections.along(spec.T_K, u)

    return crossings.Frame(dataset.determined_phases(), locate, spec.only, spec.without)


def _changes(
    spec: Discontinuities, dataset: Dataset, frame: crossings.Frame, v: float
) -> list[list[object]]:
    found = crossings.scan(frame, (0, v), (1, v))
    errors = np.full(len(found.line), np.nan)
    if len(errors) and dataset.uncertainty.labels:
        error, slope = crossings.reaction_errors(frame, found.ends, dataset.uncertainty)
        errors = error / np.abs(slope[:, 0]) * np.ptp(spec.T_K)
    temperatures = sections.along(spec.T_K, found.points[:, 0])
    return [
        [*(" + ".join(frame.fields[number]) for number in pair), T, error]
        for pair, T, error in zip(found.fields, temperatures, errors, strict=True)
    ]
