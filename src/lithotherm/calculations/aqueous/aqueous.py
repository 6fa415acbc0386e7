"""Equilibrium constants of reactions among a dataset's minerals and solutes.

The standard states are those of Helgeson et al. (1978): minerals and water pure at P and T, gases
ideal at 1 bar, and solutes 1 molal at P and T.
"""

from __future__ import annotations

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.calculations.aqueous import solutes
from lithotherm.calculations.aqueous.solutes import Solute
from lithotherm.core import elements
from lithotherm.core.constants import P_REF, T_REF, Array, R
from lithotherm.core.errors import InputError, RangeWarning
from lithotherm.dataset import Dataset
from lithotherm.dataset.properties import checked, flag_undetermined, shaped_error
from lithotherm.dataset.uncertainty import Gradient
from lithotherm.phases import Phase, equation, fluid
from lithotherm.phases.flags import flag_range

LN_10 = np.log(10)
_LEVEL_TOLERANCE = 0.1  # in log K at 25 C, for one Al
_BALANCE = 1e-3  # moles
_SIGN = "\ue000"  # stands for the + of a charge while a reaction is split into terms


class AluminiumLevelWarning(UserWarning):
    """The aluminium solutes were tied to minerals whose G is not the dataset's."""


@dataclass(frozen=True, eq=False)
class Species:
    """A mineral or gas of a dataset, a solute, or (with neither) the solvent."""

    name: str
    elements: Mapping[str, float]
    phase: Phase | None = None
    solute: Solute | None = None

    @property
    def charge(self) -> int:
        return self.solute.charge if self.solute else 0

    def pressure(self, P: Array) -> Array:
        """Return the pressure of its standard state."""
        return np.full(P.shape, P_REF) if self.phase and self.phase.model.is_fluid else P

    def gibbs(self, P: Array, T: Array) -> Array:
        """Return G in its standard state, in J/mol."""
        if self.phase:
            return self.phase.evaluate("gibbs", self.pressure(P), T)
        return self.solute.gibbs(P, T) if self.solute else solutes.water_gibbs(P, T)


def species(dataset: Dataset, name: str) -> Species:
    """Return the species of a name. H2O is the solutes' own solvent, whatever the dataset has."""
    phase = dataset.phase_set.find(name)
    if name == fluid.WATER or (phase and phase.name == fluid.WATER):
        return Species(fluid.WATER, solutes.WATER)
    if phase is None and re.search(r"[+]|-\d?$|\(aq\)", name):
        solute = solutes.solute(name)
        return Species(solute.name, solute.elements, solute=solute)
    phase = dataset.phase_set.pure_phase(name)
    return Species(phase.name, phase.elements, phase)


def log_k(dataset: Dataset, reaction: str, P: ArrayLike | None, T: ArrayLike) -> Any:
    """Return log10 K of a reaction such as "quartz = SiO2(aq)"; P in Pa and T in K broadcast.

    With P as None the pressure is 1 bar, or that of boiling above 100 C.
    """
    moles, (P, T) = parse(dataset, reaction), state(P, T)
    change = np.asarray(sum(n * member.gibbs(P, T) for member, n in moles.items()))
    flag(dataset, moles, P, T, change)
    if dataset.uncertainty.undetermined(*_gradients(dataset, moles, P, T)).any():
        flag_undetermined(reaction)
    return (-change / (R * T * LN_10))[()]


def log_k_error(dataset: Dataset, reaction: str, P: ArrayLike | None, T: ArrayLike) -> Any:
    """Return one standard deviation of log10 K from the minerals alone; solutes have none."""
    moles, (P, T) = parse(dataset, reaction), state(P, T)
    error = dataset.uncertainty.error(*_gradients(dataset, moles, P, T))
    return shaped_error(dataset.uncertainty, error / (R * T * LN_10), P.shape)


def state(P: ArrayLike | None, T: ArrayLike) -> tuple[Array, Array]:
    """Return checked P and T of one shape; for a P of None, that of liquid water."""
    return checked(solutes.boiling_pressure(checked(0, T)[1]) if P is None else P, T)


def parse(dataset: Dataset, reaction: str) -> dict[Species, float]:
    """Return a reaction balanced in elements and charge: products positive."""
    shielded = re.sub(r"(?<=[\w)])\++(?=[2-9]?(\s|=|$))", lambda m: _SIGN * len(m[0]), reaction)
    shielded = re.sub(r"-(?==)", "- ", shielded)
    try:
        written = equation.split(shielded)
    except InputError as error:
        raise InputError(str(error).replace(_SIGN, "+")) from None
    moles = {species(dataset, name.replace(_SIGN, "+")): n for name, n in written.items()}
    excess: dict[str, float] = defaultdict(float)
    for member, count in moles.items():
        for part, amount in {**member.elements, "charge": member.charge}.items():
            excess[part] += count * amount
    if unbalanced := [f"{n:+.4g} {part}" for part, n in excess.items() if abs(n) > _BALANCE]:
        raise InputError(
            f'"{reaction}" does not balance: the right side has {", ".join(unbalanced)}.'
        )
    return moles


def aluminium_offset(dataset: Dataset) -> float:
    """Return the dataset's G less that which the solutes assume, in J per mole of Al.

    It is the median over the hydroxides and silicates of Al alone that both have; NaN if none.
    """
    offsets = []
    for name, theirs in solutes.aluminium_references().items():
        phase = dataset.phase_set.find(name)
        if isinstance(phase, Phase) and phase.elements.keys() - {"Si", "O", "H"} == {"Al"}:
            ours = phase.evaluate("gibbs", P_REF, T_REF) + elements.formation_offset(phase.elements)
            offsets.append((ours - theirs) / phase.elements["Al"])
    return float(np.median(offsets)) if offsets else np.nan


def flag(dataset: Dataset, members: Iterable[Species], P: Array, T: Array, found: Array) -> None:
    """Warn of extrapolation, of states that the solutes lack, and of their aluminium level."""
    members = list(members)
    flag_range([m.phase for m in members if m.phase and not m.phase.model.is_fluid], P, T)
    if (np.isnan(found) & ~np.isnan(T)).any():
        message = (
            "No value at some states: solutes hold to 1000 C and 5 kbar, in water denser than "
            "0.35 g/cm3 (0.05 if uncharged), and the boiling curve ends at 647 K."
        )
        warnings.warn(message, RangeWarning, stacklevel=3)
    if not any(m.solute and "Al" in m.elements for m in members):
        return
    offset = aluminium_offset(dataset)
    shift = offset / (R * T_REF * LN_10)
    if any(m.phase and "Al" in m.elements for m in members) and not abs(shift) < _LEVEL_TOLERANCE:
        message = (
            f"The aluminium level of {dataset.name} lies {offset / 1000:+.1f} kJ per mole of Al "
            f"from that of the solutes: {shift:+.2f} in log K at 25 C for each Al dissolved."
            if np.isfinite(offset)
            else f"{dataset.name} has no mineral by which to check the solutes' aluminium level."
        )
        remedy = "Reactions that keep Al in the minerals are not affected."
        warnings.warn(f"{message} {remedy}", AluminiumLevelWarning, stacklevel=3)


def _gradients(
    dataset: Dataset, moles: Mapping[Species, float], P: Array, T: Array
) -> list[Gradient]:
    return [
        dataset.uncertainty.gradient({member.phase: n}, "gibbs", member.pressure(P), T)
        for member, n in moles.items()
        if member.phase
    ]
