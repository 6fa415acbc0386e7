"""Solutes and their solvent, from pygcc, as G = H - TS. Nothing here is fitted.

The solutes follow the revised HKF equations with pygcc's file speq21, in the hypothetical 1 molal
standard state. Water is IAPWS-95, and its dielectric constant that of Johnson and Norton (1991).
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import elements, formula, names
from lithotherm.core.constants import BAR, CALORIE, GPA, ZERO_CELSIUS, Array
from lithotherm.core.errors import InputError
from lithotherm.models.base import Range
from lithotherm.phases.phase import conditions

LIMITS = Range(ZERO_CELSIUS, ZERO_CELSIUS + 1000, 600, 0.5 * GPA)
WATER = {"H": 2.0, "O": 1.0}
_CRITICAL_T = 647.096  # K
_LIQUID_SIDE = 1.001  # of the boiling pressure; on the curve itself pygcc may return steam
_NAME = re.compile(r"(.+?)(?:\(aq\)|([+-])([2-9])|(\++|-+))")
_HKF_FIELDS = 13  # in a solute's entry
_REVISED_WITH_ALUMINIUM = "ref:B6"  # the minerals of Tutolo et al. (2014)


@dataclass(frozen=True, eq=False)
class Solute:
    """An aqueous species, under its name as PHREEQC writes it: K+, Al+3, CO3-2; or SiO2(aq)."""

    name: str
    elements: Mapping[str, float]
    charge: int
    entry: list[Any]

    def gibbs(self, P: ArrayLike, T: ArrayLike) -> Array:
        """Return G, in J/mol; NaN outside `LIMITS`, or where water is too thin for the model."""
        P, T = conditions(P, T)
        _, density, permittivity = _solvent(P, T)
        with np.errstate(all="ignore"):
            apparent = _pygcc().supcrtaq(
                T - ZERO_CELSIUS, P / BAR, self.entry, rho=density, E=permittivity
            )
        # An ion forms from its elements and H+, giving off hydrogen; so G of H+ stays 0.
        offset = elements.formation_offset(self.elements)
        offset -= elements.formation_offset({"H": self.charge})
        return CALORIE * apparent.reshape(P.shape) - offset


def is_solute(name: str) -> bool:
    """Return whether a name is written as a solute's: with a charge, or with (aq)."""
    return bool(_NAME.fullmatch(name))


def solute(name: str) -> Solute:
    """Return a solute; Al+3 and Al+++ are the same."""
    known = _solutes()
    found = known.get(_split(name)[0]) if is_solute(name) else None
    if found is None:
        raise InputError(
            f'"{name}" is not a known solute.{names.suggestion(name, known)} '
            "Write solutes as K+, Al+3, CO3-2 or SiO2(aq), with spaces around the + between terms."
        )
    return found


def water_gibbs(P: ArrayLike, T: ArrayLike) -> Array:
    """Return G of the solvent, in J/mol; NaN outside `LIMITS`."""
    return CALORIE * _solvent(*conditions(P, T))[0] - elements.formation_offset(WATER)


def boiling_pressure(T: ArrayLike) -> Array:
    """Return the least pressure, from 1 bar up, that keeps water liquid; NaN if supercritical."""
    return np.vectorize(_boiling_pressure, otypes=[float])(T)


def aluminium_references() -> dict[str, float]:
    """Return dGf at 298.15 K, in J/mol, of the minerals that go with the solutes' aluminium."""
    entries = _library().items()
    return {name: CALORIE * e[2] for name, e in entries if _REVISED_WITH_ALUMINIUM in str(e[1])}


def _split(name: str) -> tuple[str, str, int]:
    """Return a solute's standard name, its formula and its charge."""
    match = _NAME.fullmatch(name)
    assert match is not None
    signs = match[4] or (match[2] * int(match[3]) if match[2] else "")
    ending = signs[:1] + str(len(signs)) * (len(signs) > 1) or "(aq)"
    return match[1] + ending, match[1], signs.count("+") - signs.count("-")


def _pygcc() -> ModuleType:
    import pygcc  # here, because it loads much of SciPy

    return pygcc


@cache
def _library() -> dict[str, list[Any]]:
    return _pygcc().db_reader().dbaccessdic


@cache
def _solutes() -> dict[str, Solute]:
    """Return the library's solutes whose names are formulas of tabulated elements."""
    found = {}
    for written, entry in _library().items():
        if len(entry) == _HKF_FIELDS and is_solute(written):
            name, text, charge = _split(written)
            try:
                atoms = formula.parse(text)
            except ValueError:
                continue
            if charge == entry[-1] and atoms.keys() <= elements.entropies().keys():
                found[name] = Solute(name, atoms, charge, entry)
    return found


def _solvent(P: Array, T: Array) -> tuple[Array, Array, Array]:
    with np.errstate(invalid="ignore"):
        return np.vectorize(_solvent_at, otypes=[float] * 3)(P, T)


@lru_cache(maxsize=10_000)
def _solvent_at(P: float, T: float) -> tuple[float, float, float]:
    """Return water's apparent G (cal/mol), density (kg/m3) and dielectric constant.

    A state costs pygcc about 50 ms, hence the cache.
    """
    if not (LIMITS.T_min <= T <= LIMITS.T_max and LIMITS.P_min <= P <= LIMITS.P_max):
        return np.nan, np.nan, np.nan
    celsius = np.array([T - ZERO_CELSIUS])
    water = _pygcc().iapws95(T=celsius, P=np.array([P / BAR]))
    permittivity = _pygcc().water_dielec(T=celsius, rho=water.rho).E
    return float(water.G[0]), float(water.rho[0]), float(permittivity[0])


@lru_cache(maxsize=10_000)
def _boiling_pressure(T: float) -> float:
    if not LIMITS.T_min <= T < _CRITICAL_T:
        return np.nan
    bars = _pygcc().iapws95(T=np.array([T - ZERO_CELSIUS]), P="T").P[0]
    return BAR * max(float(bars) * _LIQUID_SIDE, 1.0)
