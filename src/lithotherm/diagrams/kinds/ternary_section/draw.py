"""The stable assemblages among three compositions, with tie lines."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from lithotherm.calculations.sections import sections
from lithotherm.calculations.sections.crossings import Frame
from lithotherm.core import formula
from lithotherm.core.chemistry import composition_matrix, rows_in_terms_of
from lithotherm.core.constants import GPA, Array
from lithotherm.diagrams import section_runs
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.ternary_section.spec import TernarySection
from lithotherm.phases import PhaseSet

_CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
_TIE_SPACING = 0.05


def draw(spec: TernarySection, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    P, T = spec.P_GPa * GPA, spec.T_K
    locate = sections.ternary(spec.components, P, T)
    frame = Frame(dataset.determined_phases(), locate, spec.only, spec.without)
    section = sections.trace(frame, spec.points)

    figure, (axes,) = style.panels(size=(5.4, 4.7), legend=2.4)
    small = drawing.draw_section(axes, section, _place, dataset, named=False)
    _draw_ties(axes, spec, section)
    pairs = section_runs.near(section_runs.of_kind(context.measurements, "coexistence"), P, T)
    runs = _draw_runs(axes, spec, dataset.phase_set, pairs)
    axes.plot(*_CORNERS[[0, 1, 2, 0]].T, color=style.INK, linewidth=0.9, clip_on=False)
    names = [style.formula(text) for text in spec.components]
    for name, corner, lift in zip(names, _CORNERS, (-0.035, -0.035, 0.03), strict=True):
        style.label_field(axes, corner[0], corner[1] + lift, name, fontsize=9.5)
    axes.set(xlim=(0, 1), ylim=(0, _CORNERS[2, 1]))
    axes.set_axis_off()
    drawing.wrapped_legend(axes, small)
    remarks = drawing.remarks(dataset, spec, frame.extrapolated)
    return Drawing(
        figure,
        f"{'-'.join(names)} at {spec.P_GPa:g} GPa and {T:g} K",
        f"In mole fractions; thin lines are tie lines. {remarks} {runs}",
        phases=drawing.phases_of(section, dataset),
    )


def _place(points: Array) -> Array:
    u, v = np.moveaxis(np.clip(points, 0, 1), -1, 0)
    return np.stack([(1 - u) * (1 - v), u * (1 - v), v], axis=-1) @ _CORNERS


def _project(spec: TernarySection, counts: Array, elements: list[str]) -> Array:
    """Return the places of compositions given by element; NaN if off the triangle's plane."""
    moles = rows_in_terms_of(
        counts, composition_matrix(map(formula.parse, spec.components), elements)
    )
    total = moles.sum(axis=-1, keepdims=True)
    return moles / np.where(total > 0, total, np.nan) @ _CORNERS


def _draw_ties(axes: Axes, spec: TernarySection, section: sections.Section) -> None:
    middles = [c.mean(axis=0) for n, c in section.tiles if len(section.fields[n]) == 2]
    if not middles:
        return
    states = section.frame.states(np.array(middles))
    counts = states.atoms(states.x)
    places = _project(spec, counts, list(states.elements))
    ties = [ends[moles > 0] for ends, moles in zip(places, states.moles, strict=True)]
    kept: list[Array] = []
    for tie in sorted((t for t in ties if len(t) == 2), key=lambda t: t[:, 0].sum()):
        if all(np.abs(tie - other).max() > _TIE_SPACING for other in kept):
            kept.append(tie)
    axes.add_collection(LineCollection(kept, color=style.GREY, linewidth=0.35, zorder=1.7))


def _draw_runs(axes: Axes, spec: TernarySection, phases: PhaseSet, pairs: pd.DataFrame) -> str:
    def place(name: str, element: str, x: float) -> Array:
        ends = [end.elements for end in phases.solution_first(name).ends]
        elements = sorted({e for f in [*ends, *map(formula.parse, spec.components)] for e in f})
        shares = np.array([x if element in end else 1 - x for end in ends])
        return _project(spec, shares @ composition_matrix(ends, elements), elements)

    runs = [run for run in pairs.itertuples() if run.phase in phases and run.partner in phases]
    symbols = style.study_symbols(run.study for run in runs)
    for run in runs:
        tie = [place(run.phase, run.element, run.x), place(run.partner, run.element, run.x_partner)]
        symbols[run.study] |= {"linestyle": "-", "linewidth": 0.7, "clip_on": False}
        axes.plot(*np.transpose(tie), **symbols[run.study])
        symbols[run.study]["label"] = "_"
    within = f"{section_runs.NEAR_KELVIN} K and {100 * section_runs.NEAR_SHARE:g} % of the pressure"
    return f"Coloured tie lines are runs within {within}." if runs else ""
