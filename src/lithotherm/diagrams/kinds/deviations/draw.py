"""Per-cent deviations of a phase's measurements from the model, with one symbol a study."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lithotherm.core.constants import GPA
from lithotherm.dataset import quantities
from lithotherm.dataset.quantities import QUANTITIES
from lithotherm.diagrams import measured
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.drawing.property_plot import AXIS_LABELS, AXIS_UNITS, draw_points
from lithotherm.diagrams.kinds.deviations.spec import Deviations
from lithotherm.phases import Phase

_CAPTION = (
    "100 (measured − calculated) / calculated, with no study offsets. Bars are stated errors. "
    "Open symbols were not fitted, and are not in the table."
)


def draw(spec: Deviations, context: Context) -> Iterator[Drawing]:
    """Yield a figure for each phase that has measurements."""
    dataset = context.load(spec.dataset)
    compared = context.load(spec.compare) if spec.compare else None
    for name in spec.phases:
        phase = quantities.pure_phase(dataset, name)
        rows = deviations(spec, context.measurements, phase, measured.namesake(compared, phase))
        if rows.empty:
            continue
        fitted = rows[rows["used"]]
        yield Drawing(
            _figure(spec, measured.label(dataset), phase, rows),
            f"Deviations of the measurements of {phase.name}",
            _CAPTION,
            {"Deviations by study": measured.summary(fitted)} if len(fitted) else {},
            [phase.name],
            name=phase.name if len(spec.phases) > 1 else "",
        )


def deviations(
    spec: Deviations, measurements: pd.DataFrame, phase: Phase, other: Phase | None
) -> pd.DataFrame:
    """Return the rows that the settings choose, with `percent` and perhaps `compared_percent`."""
    rows = measured.of_phase(measurements, phase)
    if other:
        rows = rows.assign(compared_percent=measured.of_phase(measurements, other)["percent"])
    keep = rows["property"].isin(spec.properties or QUANTITIES) & rows["percent"].notna()
    keep &= rows["used"] | phase.limits.contains(rows["P"].to_numpy(), rows["T"].to_numpy())
    if spec.T_K:
        keep &= rows["T"].between(*spec.T_K)
    if spec.P_GPa:
        keep &= (rows["P"].clip(lower=0) / GPA).between(*spec.P_GPa)
    if spec.skip_T_K:
        keep &= ~(rows["T"].between(*spec.skip_T_K) & (rows["P"] < measured.AMBIENT))
    return rows[keep]


def _figure(spec: Deviations, label: str, phase: Phase, rows: pd.DataFrame) -> Figure:
    """Draw a panel for each property: against T at ambient pressure, and against P above it."""
    rows = rows.assign(along=np.where(rows["P"] < measured.AMBIENT, "T", "P"))
    groups = sorted(rows.groupby(["property", "along"]), key=lambda group: -len(group[1]))
    groups = [group for group in groups if len(group[1]) > 2] or groups
    sets = {"percent": label, "compared_percent": spec.compare}
    sets = {column: title for column, title in sets.items() if column in rows}
    symbols = style.study_symbols(study for _, own in groups for study in own["study"])
    size = (4.6 if len(sets) == 1 else 3.3, 1.7)
    figure, panels = style.panels(len(groups), len(sets), size, legend=2.5)
    for i, ((name, along), own) in enumerate(groups):
        scaled_by = own[own["used"]] if own["used"].any() else own
        target = spec.target_percent.get(name)
        reach = 1.15 * max(scaled_by[list(sets)].abs().max(axis=None), target or 0.01)
        for axes, (column, title) in zip(panels[i * len(sets) :], sets.items(), strict=False):
            x = own[along] / AXIS_UNITS[along]
            draw_points(axes, own.assign(x=x, y=own[column], dy=own["percent_error"]), symbols)
            _draw_guides(axes, target)
            axes.set(ylim=(-reach, reach), xlabel=AXIS_LABELS[along], ylabel="Deviation (%)")
            heading = f"{QUANTITIES[name].label} of {style.formula(phase.name)}, {title}"
            axes.set_title(style.shortened(heading, 48), fontsize=9)
    style.side_legend(panels[len(sets) - 1], [Line2D([], [], **key) for key in symbols.values()])
    return figure


def _draw_guides(axes: Axes, target: float | None) -> None:
    axes.axhline(0, color=style.INK, linewidth=0.7, zorder=1)
    for level in (-target, target) if target else ():
        axes.axhline(level, color=style.GREY, linewidth=0.8, linestyle=":", zorder=1)
