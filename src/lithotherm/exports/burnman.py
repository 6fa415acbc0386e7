"""BurnMan: a module with a class for each phase, and the covariance beside it.

Whatever users wrote enters the module only as a string literal, a cleaned comment or a cleaned
identifier.
"""

import builtins
import io
import keyword
import pprint
from collections import Counter
from functools import partial
from string import ascii_uppercase

import numpy as np

from lithotherm.core.constants import P_REF, T_REF, R
from lithotherm.exports import _forms, _mixing
from lithotherm.exports._text import Names, amount
from lithotherm.exports.base import ENTHALPY_CONVENTION, Export, Files, comment
from lithotherm.models.pure.fluids import pitzer_sterner_co2, pitzer_sterner_h2o
from lithotherm.phases import Phase, Solution

TITLE = "BurnMan"

_HIGHEST_DEGREE = 10
_COEFFICIENTS = {
    "pitzer_sterner_h2o": pitzer_sterner_h2o.COEFFICIENTS,
    "pitzer_sterner_co2": pitzer_sterner_co2.COEFFICIENTS,
}
_CORK = [[54.5963, -8.6392], [0.918301], [-3.30558e-2, 2.30524e-3], [6.93054e-4, -8.38293e-5]]
_LANDAU = {"Tc_0": "landau_Tc", "S_D": "landau_S", "V_D": "landau_V"}
_BRAGG_WILLIAMS = {
    "deltaH": "bw_H",
    "deltaV": "bw_V",
    "Wh": "bw_W",
    "Wv": "bw_WV",
    "n": "bw_n",
    "factor": "bw_factor",
}
_CONVENTIONS = (
    f"{ENTHALPY_CONVENTION} Units: SI. The fluids need BurnMan 3.",
    _forms.ORDERING_CAVEAT,
)
_OPENING = '''
from pathlib import Path

import numpy
from burnman import Mineral, Solution
from burnman.classes.solutionmodel import PolynomialSolution


def _stored(*names):
    with numpy.load(Path(__file__).with_name("lithotherm_covariance.npz")) as stored:
        return [stored[name] for name in names]


def cov():
    """Return the covariance of the enthalpies at 298.15 K, as BurnMan's own datasets do."""
    names, matrix = _stored("endmember_names", "enthalpy_covariance")
    return {"endmember_names": names.tolist(), "covariance_matrix": matrix}


def parameter_cov():
    """Return the covariance of all fitted parameters, labelled (phase, parameter) in SI."""
    labels, matrix = _stored("parameters", "parameter_covariance")
    return {"parameters": [tuple(pair) for pair in labels.tolist()], "covariance_matrix": matrix}
'''
_OWN_NAMES = ("Path", "numpy", "Mineral", "Solution", "PolynomialSolution", "cov", "parameter_cov")


def write(export: Export) -> Files:
    names = Names(
        60, "_", [*_OWN_NAMES, "self", "molar_fractions", *keyword.kwlist, *dir(builtins)]
    )
    classes = export.pure(partial(_mineral, export, names))
    classes += export.solutions(partial(_solution, export, names))
    phases = [phase for phase in export.phases.pure.values() if phase.key in export.entries]
    covariance, stored = export.covariance(), io.BytesIO()
    np.savez_compressed(
        stored,
        endmember_names=np.array([export.entries[phase.key].name for phase in phases], dtype=str),
        enthalpy_covariance=export.enthalpy_covariance(phases),
        parameters=np.array(list(covariance.index), dtype=str),
        parameter_covariance=covariance.to_numpy(),
    )
    module = "\n\n".join([export.header("#", _CONVENTIONS) + _OPENING, *classes])
    return {"lithotherm_minerals.py": module, "lithotherm_covariance.npz": stored.getvalue()}


def _literal(value: object, indent: int) -> str:
    text = pprint.pformat(value, width=100 - indent, sort_dicts=False, compact=True)
    return text.replace("\n", "\n" + " " * indent)


def _mineral(export: Export, names: Names, phase: Phase) -> str:
    is_native = phase.model_name in (*_COEFFICIENTS, "cork")
    form = _forms.native_fluid(phase, R) if is_native else _forms.holland_powell(phase)
    entry = export.enter(phase, names.new(phase.name), form.span, form.error, form.note)
    p = {name: float(value) for name, value in form.phase.values.items()}
    params = {
        "name": phase.name,
        "formula": phase.elements,
        "n": phase.atoms,
        "molar_mass": phase.molar_mass,
        "H_0": p["H0"],
        "S_0": p["S0"],
        "Cp": [p[f"cp_{term}"] for term in "abcd"],
        **_equation_of_state(form.phase.model_name, p),
    }
    modifiers = []
    if "landau_Tc" in p:
        reference = {"P_0": P_REF, "T_0": T_REF}
        modifiers.append(["landau_hp", reference | {k: p[name] for k, name in _LANDAU.items()}])
    if "bw_H" in p:
        modifiers.append(["bragg_williams", {k: p[name] for k, name in _BRAGG_WILLIAMS.items()}])
    return (
        f"{comment('#', entry)}class {entry.name}(Mineral):\n"
        "    def __init__(self):\n"
        f"        self.params = {_literal(params, 22)}\n"
        f"        self.property_modifiers = {_literal(modifiers, 34)}\n"
        "        Mineral.__init__(self)\n"
    )


def _equation_of_state(model: str, p: dict[str, float]) -> dict[str, object]:
    if model in _COEFFICIENTS:
        return {"equation_of_state": "pitzer-sterner", "c_coeffs": _COEFFICIENTS[model]}
    if model == "cork":
        critical = {"cork_T": p["T_critical"], "cork_P": p["P_critical"]}
        return {"equation_of_state": "cork", "cork_params": _CORK, **critical, "P_0": 0.0}
    return {
        "equation_of_state": "hp_tmt",
        "V_0": p["V0"],
        "a_0": p["alpha0"],
        "K_0": p["K0"],
        "Kprime_0": p["K0_prime"],
        "Kdprime_0": p["K0_double_prime"],
        "T_einstein": p["T_einstein"],
    }


def _solution(export: Export, names: Names, solution: Solution) -> str:
    excess = _mixing.polynomial(solution, _HIGHEST_DEGREE, _HIGHEST_DEGREE)
    name = names.new(solution.key if solution.name in export.entries else solution.name)
    entry = export.enter(solution, name, excess.span, excess.error, excess.note)
    members = "".join(
        f'            [{member}(), "[{species}]{amount(excess.sites)}"],\n'
        for member, species in zip(export.members(solution), ascii_uppercase, strict=False)
    )
    terms = [
        [*energies, *(n for pair in Counter(term.factors).items() for n in pair)]
        for term, energies in excess.terms.items()
    ]
    return (
        f"{comment('#', entry)}class {name}(Solution):\n"
        "    def __init__(self, molar_fractions=None):\n"
        f"        _members = [\n{members}        ]\n"
        f"        _terms = {_literal(terms or [[0.0, 0.0, 0.0, 0, 1, 1, 1]], 17)}\n"
        f"        Solution.__init__(\n            self, {solution.name!r}, "
        "PolynomialSolution(_members, _terms), molar_fractions\n        )\n"
    )
