"""G, H, S and Cp of mixing along a binary of the melt, and its activities."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lithotherm.core.constants import GPA, Array, R
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.diagrams import melt_runs
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import planes, style
from lithotherm.diagrams.kinds.melt_mixing.spec import MeltMixing
from lithotherm.phases import Phase, Solution
from lithotherm.phases.end_member import EndMember
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver.melting import melt_of

_X = np.linspace(0.002, 0.998, 250)
_PANELS = {
    "gibbs": ("G of mixing (kJ/mol)", 1e-3),
    "enthalpy": ("H of mixing (kJ/mol)", 1e-3),
    "entropy": ("S of mixing (J/(mol K))", 1),
    "heat_capacity": ("Cp of mixing (J/(mol K))", 1),
}
_SAME_T = 60.0  # K
_LEAST_CP_SPAN = 1.0  # J/(mol K), so that a Cp of 0 does not show its rounding


def draw(spec: MeltMixing, context: Context) -> Drawing:
    dataset, P, T = context.load(spec.dataset), spec.at_GPa * GPA, spec.at_K
    ends, _ = _binary(dataset, spec)
    figure, panels = style.panels(2, 3, size=(2.6, 2.3), legend=1.9)
    runs = melt_runs.used(context.measurements, "activity", P)
    runs, places = melt_runs.analysed(
        runs[(runs["T"] - T).abs() < _SAME_T], melt_of(dataset.phase_set), [e.formula for e in ends]
    )
    shown = {spec.dataset: style.CURVE} | ({spec.compare: style.COMPARED} if spec.compare else {})
    for name, look in shown.items():
        own = context.load(name)
        melt, x = melt_of(own.phase_set).without_offsets(), _binary(own, spec)[1]
        for axes, (quantity, (label, scale)) in zip(panels, _PANELS.items(), strict=False):
            values = scale * (x * melt.mixing(quantity, P, T, x)).sum(axis=1)
            axes.plot(_X, values, label=planes.name_of(own), **look)
            axes.set_ylabel(label)
            style.band(axes, _X, values, scale * _mixing_error(own, melt, quantity, P, T, x))
    if np.ptp(panels[3].get_ylim()) < _LEAST_CP_SPAN:
        panels[3].set_ylim(-_LEAST_CP_SPAN / 2, _LEAST_CP_SPAN / 2)
    for axes, end in zip(panels[4:], ends, strict=True):
        standard = _standard_state(dataset, end, runs)
        for name, look in shown.items():
            if standard in (own := context.load(name)).phase_set.pure:
                _activity(axes, own, own.phase_set.pure[standard], spec, look)
        if len(runs):
            measured = (runs["standard_state"] == standard).to_numpy()
            melt_runs.plot(
                axes, runs[measured], places[measured, 1], runs["value"].to_numpy()[measured]
            )
        axes.set(ylabel=f"Activity, against {style.formula(standard)}", ylim=(0, None))
    for axes in panels:
        axes.set(xlim=(0, 1), xlabel=f"Mole fraction of {style.formula(ends[1].formula)}")
    handles = {h.get_label(): h for a in panels for h in a.get_legend_handles_labels()[0]}
    style.side_legend(panels[2], list(handles.values()))
    system = "-".join(style.formula(end.formula) for end in ends)
    caption = (
        f"One homogeneous melt at {T:g} K and {P / 1e6:g} MPa, whether or not it is stable, for a "
        "mole of components. Bands hold 95 %."
    )
    return Drawing(figure, f"Mixing in {system} melt", caption, phases=[end.name for end in ends])


def _binary(dataset: Dataset, spec: MeltMixing) -> tuple[list[EndMember], Array]:
    """Return the two components, and the melt's mole fractions between them."""
    melt = melt_of(dataset.phase_set)
    found = (melt.position_of(name, dataset.phase_set.find(name)) for name in spec.components)
    if len(set(positions := [at for at in found if at is not None])) != 2:
        raise InputError(f"Name two of the melt's components: {', '.join(melt.components)}.")
    return [melt.ends[i] for i in positions], np.c_[1 - _X, _X] @ np.eye(len(melt.ends))[positions]


def _mixing_error(
    dataset: Dataset, melt: Solution, quantity: str, P: float, T: float, x: Array
) -> Array:
    uncertainty = dataset.uncertainty
    whole = uncertainty.solution_gradient(melt, x, quantity, P, T, x)
    free = uncertainty.free.get(melt.key, {})
    return uncertainty.error({i: whole[i] for name, i in free.items() if name in melt.values})


def _standard_state(dataset: Dataset, end: EndMember, runs: pd.DataFrame) -> str:
    """Return the phase against which a component's activity was measured, or else its own melt."""
    for name in runs["standard_state"] if len(runs) else ():
        pure = dataset.phase_set.pure.get(name)
        if pure and set(pure.elements) == set(end.elements):
            return pure.name
    return end.name


def _activity(axes: Axes, dataset: Dataset, standard: Phase, spec: MeltMixing, look: dict) -> None:
    melt, x = melt_of(dataset.phase_set), _binary(dataset, spec)[1]
    P, T, (moles,) = spec.at_GPa * GPA, spec.at_K, in_components_of(standard, melt)
    log = (melt.partial("gibbs", P, T, x) @ moles - standard.evaluate("gibbs", P, T)) / (R * T)
    uncertainty = dataset.uncertainty
    error = uncertainty.error(
        uncertainty.solution_gradient(melt, moles, "gibbs", P, T, x),
        uncertainty.gradient({standard: -1.0}, "gibbs", P, T),
    )
    axes.plot(_X, np.exp(log), **look)
    style.band(axes, _X, np.exp(log), np.exp(log) * error / (R * T))
