"""Perple_X: a thermodynamic data file, and solution models in its format 688."""

from collections.abc import Mapping
from functools import partial
from string import ascii_uppercase

import numpy as np

from lithotherm.core import formula
from lithotherm.core.constants import BAR, P_REF, T_REF
from lithotherm.exports import _forms, _mixing
from lithotherm.exports._text import Names, amount, number, plain
from lithotherm.exports.base import ENTHALPY_CONVENTION, Export, Files, NotHeld, comment
from lithotherm.phases import Phase, Solution

TITLE = "Perple_X"

# The components of Perple_X's own files. Any other element is a component by itself.
_OXIDES = "Na2O MgO Al2O3 SiO2 K2O CaO TiO2 MnO FeO NiO ZrO2 Cl2 H2O CO2 CuO Cr2O3 S2 F2 N2 ZnO"
_COMPONENTS = {next(iter(formula.parse(name))): name for name in _OXIDES.split()}
_FLUID_EOS = {"H2O": 101, "CO2": 102, "CO": 103, "CH4": 104, "H2": 105, "H2S": 106, "O2": 107}
_TAIT_EOS = 8
_FLUID_GAS_CONSTANT = 8.314  # J/(mol K), in its routine pseos
_HIGHEST_DEGREE, _MOST_TERMS = 8, 60  # m2 and m1 of perplex_parameters.h
_CONVENTIONS = (
    f"{ENTHALPY_CONVENTION} Units: J, K and bar.",
    "Perple_X counts the Tait equation from P = 0, and scales the Landau volume with the lattice. "
    "V0, b1 and b6-b8 allow for both, so that G is the dataset's.",
    "H2O and CO2 need the Pitzer-Sterner equation, which is Perple_X's default.",
)
_VARIABLES = """begin_standard_variables
P(bar)      1.00   0.1E-3
T(K)      298.15   0.1E-4
Y(CO2)      0.00   0.1E-6
mu(C1)      0.00   0.1E-2
mu(C2)      0.00   0.1E-2
end_standard_variables

tolerance  -.1E-2
"""


def write(export: Export) -> Files:
    entries = export.pure(partial(_entry, export, Names(8, reserved=["end"])))
    taken = [entry.name for entry in export.entries.values()]
    models = export.solutions(partial(_model, export, Names(10, reserved=taken)))
    pure = (phase for phase in export.phases.pure.values() if phase.key in export.entries)
    used = dict.fromkeys(name for phase in pure for name in _composition(phase.elements))
    masses = (f"{name:<6}{1000 * formula.molar_mass(formula.parse(name)):10.4f}\n" for name in used)
    title = plain(f"lithotherm {export.dataset.name} {export.version}")[:80]
    head = f"{title}\n\n{_VARIABLES}\nbegin_components\n{''.join(masses)}end_components\n\nend\n"
    return {
        "lithotherm.dat": "\n".join([export.header("|", _CONVENTIONS), head, *entries]),
        "lithotherm_solutions.dat": "\n".join(
            ["690\n", export.header(" " * 12 + "|", _CONVENTIONS), *models]
        ),
    }


def _composition(elements: Mapping[str, float]) -> dict[str, float]:
    """Return the moles of each component; O2 makes up the oxygen."""
    moles, oxygen = {}, elements.get("O", 0.0)
    for element, count in elements.items():
        if element != "O":
            name = _COMPONENTS.get(element, element)
            atoms = formula.parse(name)
            moles[name] = count / atoms[element]
            oxygen -= moles[name] * atoms.get("O", 0)
    return moles | ({"O2": oxygen / 2} if abs(oxygen) > 1e-9 else {})


def _entry(export: Export, names: Names, phase: Phase) -> str:
    if phase.model.is_fluid:
        form, equation, volume, mechanical = _fluid(phase), _FLUID_EOS[phase.formula], {}, []
    else:
        form, equation = _forms.holland_powell(phase), _TAIT_EOS
        volume, *mechanical = _mechanical(form.phase)
    entry = export.enter(phase, names.new(phase.name), form.span, form.error, form.note)
    p = form.phase.values
    rows = [
        {"G0": p["H0"] - T_REF * p["S0"], "S0": p["S0"], **volume},
        {"c1": p["cp_a"], "c2": p["cp_b"], "c3": p["cp_c"], "c5": p["cp_d"]},
        *mechanical,
    ]
    lines = [
        f"{entry.name:<8}  EoS = {equation}",
        "".join(f"{name}({amount(n)})" for name, n in _composition(phase.elements).items()),
        *("  ".join(f"{key} = {_value(value)}" for key, value in row.items()) for row in rows),
    ]
    return comment("|", entry) + "\n".join(lines) + "\nend\n"


def _value(value: float) -> str:
    return str(value) if isinstance(value, int) else number(value, 20)


def _fluid(phase: Phase) -> _forms.Form:
    if phase.formula not in _FLUID_EOS or "cp_a" not in phase.values:
        raise NotHeld(f"The format has no equation for a fluid of the model {phase.model_name}.")
    if phase.model_name in _forms.PITZER_STERNER:
        return _forms.native_fluid(phase, _FLUID_GAS_CONSTANT)
    return _forms.ideal_gas(phase, TITLE)


def _mechanical(form: Phase) -> list[dict[str, float]]:
    """Return V0, the Tait equation and any transition, each as a line's values."""
    p, transitions, added = form.values, [], 0.0
    if "landau_Tc" in p and "bw_H" in p:
        raise NotHeld("The format takes a Landau or a Bragg-Williams term, not both.")
    if "landau_Tc" in p:
        if p["landau_Tc"] <= T_REF:
            raise NotHeld("The format takes no Landau transition below 298.15 K.")
        # Perple_X multiplies the integral of V dP by 1 + added / V0, where we add a constant.
        added = p["landau_V"] * np.sqrt(1 - T_REF / p["landau_Tc"])
        landau = {"t1": p["landau_Tc"], "t2": p["landau_S"], "t3": p["landau_V"] * BAR}
        transitions.append({"transition": 1, "type": 4, **landau})
    if "bw_H" in p:
        energies = {"t1": p["bw_H"] + P_REF * p["bw_V"], "t2": p["bw_V"] * BAR}
        energies |= {"t3": p["bw_W"], "t4": p["bw_WV"] * BAR, "t5": p["bw_n"]}
        transitions.append({"transition": 1, "type": 5, **energies, "t6": p["bw_factor"]})
    p = _forms.from_zero_pressure(form, added)
    tait = {"b1": p["alpha0"], "b5": p["T_einstein"], "b6": p["K0"] / BAR}
    tait |= {"b7": p["K0_double_prime"] * BAR, "b8": p["K0_prime"]}
    return [{"V0": (p["V0"] - added) * BAR}, tait, *transitions]


def _model(export: Export, names: Names, solution: Solution) -> str:
    excess = _mixing.polynomial(solution, _HIGHEST_DEGREE, _HIGHEST_DEGREE)
    if len(excess.terms) > _MOST_TERMS:
        raise NotHeld(f"It needs {len(excess.terms)} excess terms; Perple_X takes {_MOST_TERMS}.")
    entry = export.enter(solution, names.new(solution.name), excess.span, excess.error, excess.note)
    members, sites = export.members(solution), amount(excess.sites)
    terms = [
        f"W({' '.join(members[i] for i in term.factors)})  {number(H, 20)}  "
        f"{number(-S, 20)} * T_K  {number(V * BAR, 20)} * P_bar"
        for term, (H, S, V) in excess.terms.items()
    ]
    lines = [
        entry.name,
        f"abbreviation {Names(6).new(solution.name)}",
        f"full_name    {Names(22, '_').new(solution.name)}",
        "688  | model type",
        "1    | polytopes",
        "1    | simplices",
        f"{len(members):<5}| vertices",
        *members,
        *["0. 1. 0.1 0  | range, resolution and scheme"] * (len(members) - 1),
        *(["begin_excess_function", *terms, "end_excess_function"] if terms else []),
        "1    | sites",
        "M",
        f"{len(members)} {sites} {sites}  | species, effective and true multiplicity",
        *(
            f"z({species},M) = 1 {name}"
            for species, name in zip(ascii_uppercase, members, strict=False)
        ),
        "none | formula suffix",
    ]
    return f"begin_model\n{comment(' ' * 12 + '|', entry)}" + "\n".join(lines) + "\nend_of_model\n"
