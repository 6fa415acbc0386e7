"""The mole fractions of a solution's species along a join, such as a fluid's over graphite."""

import numpy as np

from lithotherm.calculations.sections import sections
from lithotherm.calculations.sections.crossings import Frame
from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.speciation.spec import Speciation

_POINTS = 151
_LEAST = 1e-4  # the smallest fraction on the axis


def draw(spec: Speciation, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    solution = dataset.phase_set.solution(spec.solution)
    first, second = map(style.formula, spec.components)
    figure, panels = style.panels(1, len(spec.conditions), size=(3.0, 3.2), legend=1.0)
    u, extrapolated = np.linspace(0, 1, _POINTS), set()
    for axes, (P, T) in zip(panels, spec.conditions, strict=True):
        locate = sections.binary(spec.components, (0, 1), P * GPA, T, spec.besides)
        frame = Frame(dataset.determined_phases(), locate, spec.only, spec.without)
        states = frame.states(np.c_[u, u])
        extrapolated |= states.extrapolated()
        found = [(at, x) for phase, at, _, x in states.present() if phase.key == solution.key]
        if not found:
            raise InputError(f"{solution.name} is not stable on this join at {P:g} GPa, {T:g} K.")
        at, x = found[0]
        # Where the solution has split in two, points are drawn in place of lines.
        limbs = np.bincount(at, minlength=_POINTS)[at]
        for name, share in zip(solution.components, x.T, strict=True):
            single = np.full(_POINTS, np.nan)
            single[at] = np.where((limbs == 1) & states.converged[at], share, np.nan)
            label = style.formula(name) if share.max() > _LEAST else "_"
            (line,) = axes.plot(u, single, label=label)
            axes.plot(u[at[limbs > 1]], share[limbs > 1], ".", ms=1.5, color=line.get_color())
        style.log_scale(axes, "y")
        axes.set(xlim=(0, 1), ylim=(_LEAST, 1.3), title=f"{P:g} GPa, {T:g} K")
        axes.set(xlabel=f"{second} / ({first} + {second}), in moles", ylabel="Mole fraction")
    labelled = {line.get_label(): line for axes in panels for line in axes.get_lines()}
    style.side_legend(panels[-1], [line for k, line in labelled.items() if str(k)[0] != "_"])
    return Drawing(
        figure,
        f"Species in {solution.name}",
        f"Dots mark two coexisting limbs. {drawing.remarks(dataset, spec, extrapolated, False)}",
        phases=solution.components,
    )
