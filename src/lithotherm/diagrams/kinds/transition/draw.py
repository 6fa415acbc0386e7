"""The P-T line of a transition inside one phase, with its measurements."""

import numpy as np
import pandas as pd

from lithotherm.core.constants import GPA, T_REF
from lithotherm.core.errors import InputError
from lithotherm.dataset import quantities
from lithotherm.diagrams import measured
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.drawing.property_plot import AXIS_LABELS, draw_labelled_points
from lithotherm.diagrams.kinds.transition.spec import Transition
from lithotherm.measurements.kinds.transition import QUANTITY


def draw(spec: Transition, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    phase, P = quantities.pure_phase(dataset, spec.phase), np.linspace(*spec.P_GPa, 9) * GPA
    if (
        not hasattr(phase.model, QUANTITY)
        or np.isnan(T := phase.evaluate(QUANTITY, P, T_REF)).all()
    ):
        raise InputError(f'"{spec.dataset}" gives no transition temperature for {phase.name}.')
    figure, (axes,) = style.panels(size=(4.2, 3.2), legend=2.5)
    axes.plot(P / GPA, T, label=measured.label(dataset), **style.CURVE)
    table = pd.DataFrame({"P_GPa": P / GPA, "T_K": T})
    if gradient := dataset.uncertainty.gradient({phase: 1.0}, QUANTITY, P, T_REF):
        table["T_err_K"] = dataset.uncertainty.error(gradient)
        style.band(axes, P / GPA, T, table["T_err_K"])
    other = measured.namesake(context.load(spec.compare), phase) if spec.compare else None
    if other and hasattr(other.model, QUANTITY):
        axes.plot(P / GPA, other.evaluate(QUANTITY, P, T_REF), label=spec.compare, **style.COMPARED)
    rows = context.measurements
    rows = rows[(rows["kind"] == "transition") & (rows["subject"] == phase.name)]
    draw_labelled_points(axes, rows.assign(x=rows["P"] / GPA, y=rows["T"], dy=rows["value_err"]))
    axes.set(xlabel=AXIS_LABELS["P"], ylabel=AXIS_LABELS["T"], title=style.formula(phase.name))
    for x, y, side in ((0.75, 0.25, "ordered"), (0.25, 0.75, "disordered")):
        style.label_field(axes, x, y, side, transform=axes.transAxes)
    caption = "The line is where the order parameter jumps. A band is its 95 % interval."
    tables = {"The transition": table}
    return Drawing(figure, f"The transition in {phase.name}", caption, tables, [phase.name])
