"""The fugacity of a gas over buffer assemblages, against temperature."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lithotherm.calculations.buffers import buffer
from lithotherm.core.constants import GPA, Array, R
from lithotherm.diagrams import section_runs
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.buffers.spec import Buffers

_POINTS, _EVERY = 91, 10  # the table lists every so many points


def draw(spec: Buffers, context: Context) -> Drawing:
    dataset, P, T = context.load(spec.dataset), spec.P_GPa * GPA, np.linspace(*spec.T_K, _POINTS)
    curves = {
        k: buffer(dataset, names, spec.gas, P, T, spec.without)
        for k, names in spec.assemblages.items()
    }
    first = next(iter(curves))
    zeros = [0 * T, curves[first].log_fugacity]
    figure, panels = style.panels(1, 2, size=(3.6, 3.9), legend=2.2)
    table: dict[str, Array] = {"T_K": T}
    for label, curve in curves.items():
        for axes, zero in zip(panels, zeros, strict=True):
            y = curve.log_fugacity - zero
            (line,) = axes.plot(T, np.where(curve.stable, y, np.nan), label=label, linewidth=1.2)
            axes.plot(T, y, color=line.get_color(), linewidth=0.8, linestyle=":")
            style.band(axes, T, y, curve.error, color=line.get_color())
        table[label] = curve.log_fugacity
        if dataset.uncertainty.labels:
            table[f"{label}_err"] = curve.error
    cells = section_runs.of_kind(section_runs.near(context.measurements, P, spec.T_K), "emf")
    fugacity = f"log₁₀ f({style.formula(spec.gas)})"
    labels = [f"{fugacity}, in bar", f"{fugacity}, less that of {first}"]
    for axes, zero, label in zip(panels, zeros, labels, strict=True):
        _draw_cells(axes, spec, cells, T, zero)
        axes.set(xlim=spec.T_K, xlabel="T (K)", ylabel=label)
    drawing.wrapped_legend(panels[1], [])
    key = "; ".join(f"{label}, {' + '.join(names)}" for label, names in spec.assemblages.items())
    return Drawing(
        figure,
        f"Buffers of {style.formula(spec.gas)} at {spec.P_GPa:g} GPa",
        f"{key}. Dotted where another assemblage is more stable; any symbols are emf cells. "
        + drawing.remarks(dataset, spec),
        {"Log fugacities": pd.DataFrame(table)[::_EVERY]},
        sorted({dataset[name].name for names in spec.assemblages.values() for name in names}),
    )


def _draw_cells(axes: Axes, spec: Buffers, cells: pd.DataFrame, T: Array, zero: Array) -> None:
    if cells.empty:
        return
    drawn = [set(names) for names in spec.assemblages.values()]
    shown = cells["assemblage"].map(lambda text: set(text.split(" + ")) in drawn)
    cells = cells[shown & (cells["gas"] == spec.gas)]
    measured = cells["mu"] / (R * cells["T"] * np.log(10)) - np.interp(cells["T"], T, zero)
    section_runs.plot_runs(axes, cells["study"], cells["T"], measured)
