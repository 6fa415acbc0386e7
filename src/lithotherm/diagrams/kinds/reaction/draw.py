"""One reaction with its runs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lithotherm.calculations.grids.plane import Axis, Plane
from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import reaction_panels
from lithotherm.diagrams.drawing.reaction_panels import Panel
from lithotherm.diagrams.drawing.reaction_plot import ReactionPlotter, compared
from lithotherm.diagrams.kinds.reaction.spec import Reaction
from lithotherm.phases import equation
from lithotherm.phases.identity import identity

_COUNT = 81


def draw(spec: Reaction, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    text = equation.write(equation.parse(spec.reaction, dataset.phase_set))
    none = pd.DataFrame(columns=reaction_panels.COLUMNS)
    runs = reaction_panels.runs_by_reaction(context.measurements).get(identity(text), none)
    runs = reaction_panels.as_written(runs, text)
    chosen = bool(spec.P_GPa or spec.T_K or spec.at_GPa or spec.x_CO2)
    panels = [_chosen_panel(spec, text, runs)] if chosen else reaction_panels.panels_of(runs, text)
    if not panels:
        raise InputError(f'"{text}" has no runs to set the frame by. Give P_GPa and T_K.')
    plotter = ReactionPlotter(dataset, compared(dataset, spec.compare, context))
    return plotter.draw(text, panels, may_widen=not chosen)


def _chosen_panel(spec: Reaction, text: str, runs: pd.DataFrame) -> Panel:
    """Return the plane that the spec asks for, with the runs that lie in it."""
    fixed = {"P": spec.at_GPa * GPA} if spec.at_GPa else {"x_CO2": spec.x_CO2} if spec.x_CO2 else {}
    wanted = ("x_CO2",) if fixed else ()
    keep = np.array([one == wanted for one in reaction_panels.conditions_of(runs, text)], bool)
    for name, value in fixed.items():
        keep &= np.isclose(runs[name].to_numpy(dtype=float), value, rtol=0.01)
    runs = runs[keep]

    def axis(name: str, key: str, unit: float) -> Axis:
        if limits := getattr(spec, key):
            return Axis(name, limits[0] * unit, limits[1] * unit)
        if runs.empty:
            raise InputError(f'"{text}" has no runs here to set the frame by. Give {key}.')
        return reaction_panels.span(name, runs)

    temperature = axis("T", "T_K", 1)
    if spec.at_GPa:
        plane = Plane(Axis("x_CO2", 0, 1), temperature, fixed)
    else:
        plane = Plane(temperature, axis("P", "P_GPa", GPA), fixed)
    for span in (plane.x, plane.y):
        runs = runs[runs[span.name].between(span.low, span.high)]
    return Panel(replace(plane, count=_COUNT), runs)
