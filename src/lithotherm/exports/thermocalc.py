"""THERMOCALC: a dataset file in the layout of ds6, with the covariance of the enthalpies."""

import textwrap
from dataclasses import replace
from functools import partial

import numpy as np

from lithotherm.core.constants import BAR
from lithotherm.exports import _forms
from lithotherm.exports._text import Names, amount, number, plain
from lithotherm.exports.base import ENTHALPY_CONVENTION, Export, Files, NotHeld
from lithotherm.models.pure.holland_powell import _tait
from lithotherm.phases import Phase

TITLE = "THERMOCALC"

_FILE = "tc-ds6lt.txt"  # THERMOCALC takes the layout from the 6
_KBAR = 1000 * BAR
_ELEMENTS = "Si Ti Al Fe Mg Mn Ca Na K O H C Cl e- Ni Zr S Cu Cr"
_NUMBERS = {element: n for n, element in enumerate(_ELEMENTS.split(), 1)}
_FLUIDS = ("H2O", "CO2", "CO", "CH4", "O2", "H2", "S2", "H2S")  # which it knows by name
_CONVENTIONS = (
    f"{ENTHALPY_CONVENTION} Units: kJ, K and kbar.",
    "THERMOCALC rounds the Einstein temperature to whole kelvins, which is the error of most "
    "solids below. It counts the Tait equation from P = 0, and the values allow for that.",
    "The covariance is that of H at 298.15 K alone. It leaves out the correlations with S and V.",
    _forms.ORDERING_CAVEAT,
)


def write(export: Export) -> Files:
    written = export.pure(partial(_entry, export, Names(8, reserved=_FLUIDS)))
    export.without_solutions("The dataset file has end-members only.")
    phases = [phase for phase in export.phases.pure.values() if phase.key in export.entries]
    upper = export.enthalpy_covariance(phases)[np.triu_indices(len(phases))] / 1e6
    covariance = " ".join(["1.0", *(f"{v:.10f}" if abs(v) > 1e-10 else "0" for v in upper)])
    worst = max((entry.error for entry in export.entries.values()), default=0)
    version = plain(f"lithotherm {export.dataset.name} {export.version}")[:60]
    lines = [
        f"{len(phases):>4}    {version}, Holland-Powell 2011 equations, G = H - TS, largest "
        f"error {worst:g} J/mol, see tc-ds6lt-notes.txt",
        "",
        "5",
        *written,
        "",
        *textwrap.wrap(covariance, 120, initial_indent=" ", subsequent_indent=" "),
        "",
        f"{_FILE} produced by {version} (sigfit =  1.000)",
    ]
    return {_FILE: "\n".join(lines) + "\n", "tc-ds6lt-notes.txt": export.header("%", _CONVENTIONS)}


def _entry(export: Export, names: Names, phase: Phase) -> str:
    if unknown := [element for element in phase.elements if element not in _NUMBERS]:
        raise NotHeld(f"The format has no element {unknown[0]}.")
    if phase.model.is_fluid:
        form, name, volume, state = _fluid(phase), phase.formula, 0.0, _row(0, 0, 0, 0) + "  0"
        if name in (entry.name for entry in export.entries.values()):
            raise NotHeld(f"The format takes one fluid of the formula {name}.")
    else:
        form = _solid(phase)
        name, volume, state = names.new(phase.name), form.phase.values["V0"], _state(form.phase)
    export.enter(phase, name, form.span, form.error, form.note)
    p = form.phase.values
    composition = "".join(f"{_NUMBERS[e]:>3} {amount(n):>8}" for e, n in phase.elements.items())
    lines = [
        f"{name:>8}   1{composition}  0",
        _row(p["H0"] / 1000, p["S0"] / 1000, volume * BAR),
        _row(*(p[f"cp_{term}"] / 1000 for term in "abcd")),
        state,
    ]
    return "\n".join(lines)


def _row(*values: float) -> str:
    return "".join(f"  {number(value, 18, exponent=False)}" for value in values)


def _fluid(phase: Phase) -> _forms.Form:
    if phase.formula not in _FLUIDS or "cp_a" not in phase.values:
        raise NotHeld(f"The format has no equation for a fluid of the model {phase.model_name}.")
    if phase.model_name in _forms.PITZER_STERNER:
        return _forms.native_fluid(phase)
    return _forms.ideal_gas(phase, TITLE)


def _solid(phase: Phase) -> _forms.Form:
    """Return a phase with the Einstein temperature that THERMOCALC will give it."""
    form = _forms.holland_powell(phase)
    estimate = _tait.einstein_temperature({"S0": form.phase.values["S0"], "atoms": phase.atoms})
    rounded = form.phase.with_values({"T_einstein": round(float(estimate))})
    error = _forms.largest_error(partial(rounded.evaluate, "gibbs"), phase, form.span)
    return replace(form, phase=rounded, error=error)


def _state(form: Phase) -> str:
    p = _forms.from_zero_pressure(form)
    tait = _row(p["alpha0"], p["K0"] / _KBAR, p["K0_prime"], p["K0_double_prime"] * _KBAR)
    if "landau_Tc" in p and "bw_H" in p:
        raise NotHeld("The format takes a Landau or a Bragg-Williams term, not both.")
    if "landau_Tc" in p:
        return f"{tait}  1{_row(p['landau_Tc'], p['landau_S'] / 1000, p['landau_V'] * BAR)}"
    if "bw_H" in p:
        energies = _row(p["bw_H"] / 1000, p["bw_V"] * BAR, p["bw_W"] / 1000, p["bw_WV"] * BAR)
        return f"{tait}  2{energies}  {amount(p['bw_n'])}{_row(p['bw_factor'])}"
    return f"{tait}  0"
