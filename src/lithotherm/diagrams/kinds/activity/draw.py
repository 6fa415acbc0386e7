"""The minerals that are stable in water, as two activities vary."""

import warnings
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from lithotherm.calculations.aqueous import aqueous
from lithotherm.calculations.aqueous.activity import ActivityDiagram, activity_diagram
from lithotherm.core.constants import BAR, GPA, ZERO_CELSIUS
from lithotherm.dataset import Dataset
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.activity.spec import Activity, State

_SUPERSCRIPTS = str.maketrans("23456789+-", "²³⁴⁵⁶⁷⁸⁹⁺⁻")
_COLUMNS = 2
_GRID = 120  # points along an axis, on which labels find their room


def draw(spec: Activity, context: Context) -> Drawing:
    dataset, count = context.load(spec.dataset), len(spec.panels)
    figure, panels = style.panels(-(-count // _COLUMNS), min(count, _COLUMNS), (3.7, 3.3), 1.5)
    names = [aqueous.species(dataset, name).name for name in spec.phases]
    colours = dict(zip(names, cycle(style.FIELD_COLOURS), strict=False))
    x_label, y_label = _axis_label(dataset, spec.x), _axis_label(dataset, spec.y)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for state, axes in zip(spec.panels, panels, strict=False):
            P, T = map(float, aqueous.state(state.P_GPa and state.P_GPa * GPA, state.T_K))
            spans = (spec.x, state.x), (spec.y, state.y)
            title = f"{T - ZERO_CELSIUS:.0f} °C, {P / BAR:.0f} bar"
            axes.set(xlim=state.x, ylim=state.y, xlabel=x_label, ylabel=y_label, title=title)
            _panel(axes, activity_diagram(dataset, names, *spans, P, T, spec.fixed), state, colours)
    for unused in panels[count:]:
        unused.remove()
    style.side_legend(panels[min(count, _COLUMNS) - 1])
    held = [f"log a({name}) = {level:g}" for name, level in spec.fixed.items()]
    caption = (
        f"Minerals of {dataset.name} and solutes of pygcc, at {', '.join(['a(H2O) = 1', *held])}."
    )
    notes = dict.fromkeys(str(warning.message) for warning in caught)
    title = f"{y_label} against {x_label}"
    return Drawing(figure, title, " ".join([caption, *notes]), phases=names)


def _panel(axes: Axes, diagram: ActivityDiagram, state: State, colours: dict[str, str]) -> None:
    x, y = np.linspace(*state.x, _GRID), np.linspace(*state.y, _GRID)
    points, owner = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), np.full(_GRID**2, -1)
    for number, (name, corners) in enumerate(diagram.fields.items()):
        axes.fill(*corners.T, facecolor=colours[name], edgecolor=style.INK, linewidth=1)
        owner[Path(corners).contains_points(points)] = number
    style.label_fields(axes, x, y, owner.reshape(_GRID, _GRID), list(diagram.fields))
    for (name, (a, b, c)), colour in zip(diagram.saturation.items(), cycle(style.COLOURS)):
        line = (x, -(a + b * x) / c) if abs(c) > abs(b) else (-(a + c * y) / b, y)
        axes.plot(*line, color=colour, linestyle="--", linewidth=1, label=f"{name} saturation")


def _axis_label(dataset: Dataset, name: str) -> str:
    member = aqueous.species(dataset, name)
    if not member.charge:
        return f"log a({style.formula(member.name.removesuffix('(aq)'))})"
    size, sign = abs(member.charge), "+" if member.charge > 0 else "-"
    power = (str(size) * (size > 1)).translate(_SUPERSCRIPTS)
    ion = style.formula(member.name.rpartition(sign)[0]) + power + sign.translate(_SUPERSCRIPTS)
    return f"log a({ion}){'/' if member.charge > 0 else ' '}a(H⁺){power}"
