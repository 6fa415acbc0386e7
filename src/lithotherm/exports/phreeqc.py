"""PHREEQC: a PHASES block, with log K of dissolution into the species of phreeqc.dat."""

from collections.abc import Mapping
from functools import cache, partial

import numpy as np

from lithotherm.calculations.aqueous import aqueous, solutes
from lithotherm.core.constants import P_REF, T_REF, ZERO_CELSIUS, Array, R
from lithotherm.exports import _forms
from lithotherm.exports._text import Names, amount, number
from lithotherm.exports.base import Export, Files, NotHeld, comment
from lithotherm.models.base import Range
from lithotherm.phases import Phase

TITLE = "PHREEQC"

# The solute that carries each element. phreeqc.dat has no others that pygcc has too.
_CARRIERS = (
    "Na+ K+ Li+ Mg+2 Ca+2 Sr+2 Ba+2 Mn+2 Fe+2 Zn+2 Cu+2 Pb+2 Al+3 SiO2(aq) CO3-2 SO4-2 F- Cl-"
)
_TEMPERATURES = ZERO_CELSIUS + np.array([0.01, 25, *range(10, 201, 10)])
_CONVENTIONS = (
    "log K is at 1 bar up to 100 C, and at the pressure of boiling from there to 200 C. Gases are "
    "at 1 bar. The errors are those of RT ln K. Above 1 atm PHREEQC adds a term in the volumes.",
    "The solutes follow the revised HKF equations (pygcc, speq21), and water IAPWS-95. They were "
    "not fitted. H4SiO4 is SiO2(aq) + 2 H2O.",
)


def write(export: Export) -> Files:
    entries = export.pure(partial(_entry, export, Names(30, "_")))
    export.without_solutions()
    header = export.header("#", [*_CONVENTIONS, _aluminium_warning(export)])
    return {"lithotherm_phases.pqi": f"{header}\nPHASES\n{''.join(entries)}"}


def _aluminium_warning(export: Export) -> str:
    offset = aqueous.aluminium_offset(export.dataset)
    if np.isnan(offset):
        return "Warning: the dataset has no mineral by which to check the solutes' aluminium level."
    return (
        f"Warning: the aluminium level of this dataset lies {offset / 1000:+.1f} kJ per mole of Al "
        f"from that of the solutes, which is {offset / (R * T_REF * aqueous.LN_10):+.2f} in log K "
        "at 25 C for each Al dissolved. Reactions that keep Al in the minerals are not affected, "
        "unless they mix these phases with another database's."
    )


@cache
def _states() -> tuple[Array, Array]:
    return aqueous.state(None, _TEMPERATURES)


@cache
def _gibbs(name: str) -> Array:
    return (
        solutes.water_gibbs(*_states()) if name == "H2O" else solutes.solute(name).gibbs(*_states())
    )


def _dissolution(elements: Mapping[str, float]) -> dict[str, float]:
    """Return the moles of each species that one of the phase gives; negative if it is used up."""
    carriers = {next(iter(s.elements)): s for s in map(solutes.solute, _CARRIERS.split())}
    moles, oxygen, charge = {}, elements.get("O", 0.0), 0.0
    for element, count in elements.items():
        if element not in ("O", "H"):
            if element not in carriers:
                raise NotHeld(f"phreeqc.dat has no solute of {element}.")
            carrier = carriers[element]
            moles[carrier.name] = count
            oxygen -= count * carrier.elements.get("O", 0)
            charge += count * carrier.charge
    # What H+ and H2O leave unbalanced is taken up by ferric iron, and then by oxygen.
    electrons = 2 * oxygen - charge - elements.get("H", 0.0)
    if (ferric := min(electrons, moles.get("Fe+2", 0.0))) > 0:
        moles |= {"Fe+2": moles["Fe+2"] - ferric, "Fe+3": ferric}
        charge, electrons = charge + ferric, electrons - ferric
    moles |= {"O2(aq)": electrons / 4, "H+": -charge, "H2O": oxygen - electrons / 2}
    return {name: count for name, count in moles.items() if abs(count) > 1e-9}


def _equation(formula: str, moles: Mapping[str, float]) -> str:
    written = {name.removesuffix("(aq)"): count for name, count in moles.items()}
    if silica := written.pop("SiO2", 0):
        written |= {"H4SiO4": silica, "H2O": written.get("H2O", 0) - 2 * silica}
    left = [f"{amount(-n)} {name}" for name, n in written.items() if n < -1e-9]
    right = [f"{amount(n)} {name}" for name, n in written.items() if n > 1e-9]
    return f"{' + '.join([formula, *left])} = {' + '.join(right)}"


def _entry(export: Export, names: Names, phase: Phase) -> str:
    P, T = _states()
    is_gas = phase.model.is_fluid
    if is_gas and phase.elements == solutes.WATER:
        raise NotHeld("The program has its own H2O, the solvent.")
    if phase.limits.T_min > T_REF or phase.limits.T_max < T.max():
        raise NotHeld("Its range does not cover 25-200 C.")
    moles = _dissolution(phase.elements)
    own = aqueous.Species(phase.name, phase.elements, phase).gibbs(P, T)
    change = sum(count * _gibbs(name) for name, count in moles.items()) - own
    if not np.isfinite(change).all():
        raise NotHeld("It has no Gibbs energy at the pressure of boiling water.")
    per_log = -R * T * aqueous.LN_10
    columns = np.transpose([T**0, T, 1 / T, np.log10(T), T**-2, T**2])
    analytic = _forms.least_squares(columns * per_log[:, None], change)
    error = np.abs(columns @ analytic * per_log - change).max()
    # The suffix also keeps a name from being read as a keyword.
    name = names.new(phase.name) + ("(g)" if is_gas else "(s)")
    span = Range(T.min(), T.max(), P_REF, P.max())
    entry = export.enter(phase, name, span, error)
    formula = "".join(f"{e}{amount(n) * (n != 1)}" for e, n in phase.elements.items())
    lines = [
        _equation(formula, moles),
        f"-log_k {(change / per_log)[np.argmin(np.abs(T - T_REF))]:.8f}",
        f"-analytic {' '.join(map(number, analytic))}",
    ]
    volume = float(phase.evaluate("volume", P_REF, T_REF))
    if not is_gas:
        lines.append(f"-Vm {volume * 1e6:.8f}")
    return f"{comment('#', entry)}{name}\n" + "".join(f"    {line}\n" for line in lines)
