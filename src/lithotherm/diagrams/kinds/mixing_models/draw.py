"""Excess enthalpies of binary solutions, with the curve that each model of mixing fits to them."""

import numpy as np
from matplotlib.axes import Axes
from pandas import DataFrame

from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.mixing_models import refits
from lithotherm.diagrams.kinds.mixing_models.spec import MixingModels

_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))


def draw(spec: MixingModels, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    rows = dataset.residuals
    rows = rows[rows["used"]]
    if set(rows["kind"]) != {"excess_enthalpy"}:
        raise InputError(f'"{spec.dataset}" must be a fit to excess enthalpies alone.')
    fits = {label: refits.refit(dataset, path) for label, path in spec.models.items()}
    joins = rows.groupby("solution")
    columns = min(joins.ngroups, 2)
    figure, panels = style.panels(-(-joins.ngroups // columns), columns, (3.2, 2.4), legend=1.4)
    for axes, (name, measured) in zip(panels, joins, strict=False):
        _draw_join(axes, name, measured, fits)
    for axes in panels[joins.ngroups :]:
        axes.set_axis_off()
    style.side_legend(panels[columns - 1])
    return Drawing(
        figure,
        "Models of binary mixing against solution calorimetry",
        "Each model is fitted to the points, weighted by their errors (bars of one standard "
        "deviation). The deviation is √(SSR/(n − p)) for n points and p free parameters.",
        {"Misfit of each model": refits.compare(fits)},
    )


def _draw_join(axes: Axes, name: str, rows: DataFrame, fits: dict[str, Dataset]) -> None:
    x, P, T = np.linspace(0, 1, 101), rows["P"].median(), rows["T"].median()
    for i, (label, dataset) in enumerate(fits.items()):
        solution, state = dataset.phase_set.solution(name), np.stack([x, 1 - x], axis=-1)
        enthalpy = (state * solution.without_offsets().mixing("enthalpy", P, T, state)).sum(axis=-1)
        axes.plot(x, enthalpy / 1e3, linestyle=_DASHES[i % len(_DASHES)], label=label)
    first = solution.components[0]
    measured = rows["x"].where(rows["component"] == first, 1 - rows["x"])
    axes.errorbar(
        measured, rows["value"] / 1e3, rows["sigma"] / 1e3, fmt="o", color=style.INK, linewidth=0.7
    )
    axes.set(
        title=f"{name}, {T:g} K",
        xlim=(0, 1),
        xlabel=f"Mole fraction of {first}",
        ylabel="Excess enthalpy (kJ/mol)",
    )
