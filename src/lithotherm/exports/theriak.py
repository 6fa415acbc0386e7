"""Theriak-Domino: a database of minerals, gases and solutions."""

from collections.abc import Sequence
from functools import partial
from string import ascii_uppercase

from lithotherm.core import formula
from lithotherm.core.constants import BAR, R
from lithotherm.exports import _forms, _mixing
from lithotherm.exports._text import Names, amount, number
from lithotherm.exports.base import ENTHALPY_CONVENTION, Export, Files, NotHeld, comment
from lithotherm.phases import Phase, Solution

TITLE = "Theriak-Domino"

_KBAR = 1000 * BAR
_HIGHEST_DEGREE, _MOST_TERMS, _MOST_SITES = 8, 112, 16  # MPOMAX, MAMAX and MULMAX of theriak.cmn
_MOST_MEMBERS = 15  # EMAX
# The oxygen that O(?) gives each atom of a bulk composition; 0 for any other element.
_OXYGEN = {
    **dict.fromkeys(["H", "Na", "K"], 0.5),
    **dict.fromkeys(["Mg", "Ca", "Fe", "Mn", "Ni", "Cu", "Zn"], 1.0),
    **dict.fromkeys(["Al", "Cr"], 1.5),
    **dict.fromkeys(["Si", "Ti", "Zr", "C"], 2.0),
}
_CONVENTIONS = (
    f"{ENTHALPY_CONVENTION} Units: J, K and bar, but kbar on V11 and CS1 lines.",
    "Theriak counts the Tait equation from P = 0. The V11 lines allow for that, and give the "
    "Einstein temperature. They need a version of 2023 or later.",
    _forms.ORDERING_CAVEAT,
)


def write(export: Export) -> Files:
    names = Names(16, "_")
    entries = export.pure(partial(_entry, export, names, Names(8)))
    solutions = export.solutions(partial(_solution, export, names))
    pure = (phase for phase in export.phases.pure.values() if phase.key in export.entries)
    elements = list(dict.fromkeys(["O", *(e for phase in pure for e in phase.elements)]))
    head = [
        f"{len(elements):>2}  {R:.8f}  0\n",
        _in_sevens([f"     {element.upper():<5}" for element in elements]),
        _in_sevens([f"{1000 * formula.molar_mass({element: 1}):10.5f}" for element in elements]),
        _in_sevens([f"{_OXYGEN.get(element, 0):6.1f}    " for element in elements]),
        export.header("!", _CONVENTIONS),
    ]
    for section in ("GAS", "MINERAL"):
        head += [f"***** {section} DATA *****\n", *(t for kind, t in entries if kind == section)]
    return {"lithotherm.txt": "".join([*head, *solutions, "***** END *****\n"])}


def _in_sevens(fields: Sequence[str]) -> str:
    return "".join("".join(fields[i : i + 7]) + "\n" for i in range(0, len(fields), 7))


def _line(code: str, *values: float) -> str:
    """Return a line in the format (5X, nD15.0)."""
    return f" {code:<4}" + "".join(f"{number(value, 14):>15}" for value in values) + "\n"


def _entry(export: Export, names: Names, abbreviations: Names, phase: Phase) -> tuple[str, str]:
    """Return a phase's section and its lines."""
    if phase.model_name in _forms.PITZER_STERNER:
        form, volume = _forms.native_fluid(phase), 0.0
        state = f" SPC   PS94{phase.model_name.removeprefix('pitzer_sterner_').upper()}\n"
    elif phase.model_name == "cork":
        form, volume = _forms.native_fluid(phase), 0.0
        state = _line("CS1", phase.values["P_critical"] / _KBAR, phase.values["T_critical"])
    else:
        form = _forms.holland_powell(phase)
        volume, state = form.phase.values["V0"], _solid(form.phase)  # V0 is read as at 1 bar
    entry = export.enter(phase, names.new(phase.name), form.span, form.error, form.note)
    composition = "".join(f"{e.upper()}({amount(n)})" for e, n in phase.elements.items())
    p = form.phase.values
    lines = [
        comment("!", entry),
        f"{entry.name:<20}  {composition:<38}  {abbreviations.new(phase.name):<8}  code\n",
        _line("ST", 0, p["H0"], p["S0"], volume * BAR),
        _line("C3", p["cp_a"], p["cp_b"], p["cp_c"], p["cp_d"]),
        state,
    ]
    return "GAS" if phase.model.is_fluid else "MINERAL", "".join(lines)


def _solid(form: Phase) -> str:
    p, kind, transition = _forms.from_zero_pressure(form), 0, ""
    if "landau_Tc" in p and "bw_H" in p:
        raise NotHeld("The format takes a Landau or a Bragg-Williams term, not both.")
    if "landau_Tc" in p:
        kind, transition = 1, _line("LA1", p["landau_Tc"], p["landau_S"], p["landau_V"] * BAR)
    if "bw_H" in p:
        energies = (p["bw_H"], p["bw_V"] * BAR, p["bw_W"], p["bw_WV"] * BAR)
        kind, transition = 2, _line("BW1", *energies, p["bw_n"], p["bw_factor"])
    moduli = (p["K0"] / _KBAR, p["K0_prime"], p["K0_double_prime"] * _KBAR)
    return _line("V11", p["alpha0"], *moduli, kind, p["T_einstein"]) + transition


def _solution(export: Export, names: Names, solution: Solution) -> str:
    excess = _mixing.polynomial(solution, _HIGHEST_DEGREE, _HIGHEST_DEGREE)
    if excess.sites not in range(1, _MOST_SITES + 1):
        raise NotHeld(f"The format takes a whole number of sites, up to {_MOST_SITES}.")
    if len(excess.terms) > _MOST_TERMS or len(solution.ends) > _MOST_MEMBERS:
        raise NotHeld(f"Theriak takes {_MOST_MEMBERS} end-members and {_MOST_TERMS} excess terms.")
    name = names.new(solution.name).upper()
    entry = export.enter(solution, name, excess.span, excess.error, excess.note)
    members, sites = export.members(solution), int(excess.sites)
    species = ascii_uppercase[: len(members)]
    lines = [
        f"***** SOLUTION DATA *****\n{comment('!', entry)}"
        f"{name:<16}  (SITE{',MARGULES' * bool(excess.terms)})  M({sites}):{','.join(species)}",
        *(f"  {m:<16}  {','.join(s * sites)}" for m, s in zip(members, species, strict=True)),
        *["***** MARGULES PARAMETERS *****"] * bool(excess.terms),
    ]
    previous = None
    for term, (H, S, V) in excess.terms.items():
        if (group := sorted(set(term.factors))) != previous:
            lines.append(" - ".join(members[i] for i in group))
        subscripts = "".join(str(group.index(i) + 1) for i in term.factors)
        lines.append(f"{subscripts:<8}" + "".join(f"{number(w, 14):>17}" for w in (H, S, V * BAR)))
        previous = group
    return "\n".join(lines) + "\n"
