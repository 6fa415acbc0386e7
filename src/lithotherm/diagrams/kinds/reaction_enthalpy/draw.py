"""A reaction's enthalpy at 1 bar against T, with its calorimetry."""

import numpy as np

from lithotherm.core.constants import P_REF, Array
from lithotherm.dataset import Dataset
from lithotherm.diagrams import measured
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.drawing.property_plot import AXIS_LABELS, draw_labelled_points
from lithotherm.diagrams.kinds.reaction_enthalpy.spec import ReactionEnthalpy
from lithotherm.phases import Phase, equation

_KILO = 1e3


def draw(spec: ReactionEnthalpy, context: Context) -> Drawing:
    dataset, T = context.load(spec.dataset), np.linspace(*spec.T_K, 201)
    text = equation.write(equation.parse(spec.reaction, dataset.phase_set))
    moles = _moles(dataset, text)
    figure, (axes,) = style.panels(size=(4.2, 3.0), legend=2.5)
    enthalpy = _enthalpy(moles, T)
    axes.plot(T, enthalpy, label=measured.label(dataset), **style.CURVE)
    if gradient := dataset.uncertainty.gradient(moles, "enthalpy", P_REF, T):
        style.band(axes, T, enthalpy, dataset.uncertainty.error(gradient) / _KILO)
    if spec.compare:
        other = _enthalpy(_moles(context.load(spec.compare), text), T)
        axes.plot(T, other, label=spec.compare, **style.COMPARED)
    rows = context.measurements
    rows = rows[(rows["kind"] == "reaction_enthalpy") & rows["used"]]
    key, size = equation.canonical_form(text)
    forms = [equation.canonical_form(subject) for subject in rows["subject"]]
    scale = np.array([size / own if name == key else np.nan for name, own in forms]) / _KILO
    rows = rows.assign(x=rows["T"], y=rows["value"] * scale, dy=rows["value_err"] * np.abs(scale))
    draw_labelled_points(axes, rows.dropna(subset="y"))
    axes.set(xlim=spec.T_K, xlabel=AXIS_LABELS["T"], ylabel="Enthalpy of reaction (kJ/mol)")
    axes.set_title(style.formula(text))
    caption = "At 1 bar. A band is the 95 % interval, and bars are stated errors."
    return Drawing(figure, f"The enthalpy of {text}", caption, phases=[p.name for p in moles])


def _moles(dataset: Dataset, text: str) -> dict[Phase, float]:
    counts = equation.parse(text, dataset.phase_set)
    return {dataset.phase_set.pure[name]: count for name, count in counts.items()}


def _enthalpy(moles: dict[Phase, float], T: Array) -> Array:
    each = [count * phase.evaluate("enthalpy", P_REF, T) for phase, count in moles.items()]
    return np.sum(each, axis=0) / _KILO
