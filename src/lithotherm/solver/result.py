"""The equilibrium at one point, as users meet it."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from lithotherm.core import formula
from lithotherm.core.constants import Array, R
from lithotherm.core.errors import InputError, RangeWarning
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.solver import selection, tangent
from lithotherm.solver.simplex import first_columns
from lithotherm.solver.states import States, minimise
from lithotherm.solver.system import Candidate, System

_NEGLIGIBLE = 1.0  # J/mol


@dataclass(frozen=True)
class Equilibrium:
    """The assemblage of least G, in SI. docs/equilibrium.md describes each field."""

    P: float
    T: float
    amounts: dict[str, float]
    compositions: dict[str, dict[str, float]]
    chemical_potentials: dict[str, float]
    affinities: dict[str, float] = field(repr=False)
    gibbs: float
    entropy: float
    volume: float
    density: float
    converged: bool
    extrapolated: tuple[str, ...]
    left_out: dict[str, str] = field(repr=False)


def equilibrate(
    phases: PhaseSet,
    bulk: Mapping[str, float],
    P: float,
    T: float,
    *,
    only: Iterable[str] | None = None,
    without: Iterable[str] = (),
    extrapolate: bool = False,
) -> Equilibrium:
    """Return the global minimum of G for a bulk, in moles by formula, at P (Pa) and T (K).

    `only` and `without` choose phases by name. A phase outside its range is left out, unless
    `extrapolate` is set or the bulk cannot be made without such phases.
    """
    bulk = dict(bulk.items()) if hasattr(bulk, "items") else bulk  # such as a pandas Series
    if np.ndim(P) or np.ndim(T) or any(n.ndim for n in selection.elements_of(bulk).values()):
        raise InputError("equilibrate takes one bulk, pressure and temperature; loop over others.")
    states = minimise(phases, bulk, P, T, only=only, without=without, extrapolate=extrapolate)
    amounts, compositions = _stable(states)
    held = [phases.pure[n] for x in compositions.values() for n, share in x.items() if share > 0]
    fixed = selection.makeup_of((end.elements for end in held), states.elements)
    stable = {*held, *(phase for phase, *_ in states.present())}
    allowed = [p for p, ok in zip(states.phases, states.allowed[0], strict=True) if ok]
    outside = [p for p, ok in zip(states.phases, states.inside[0], strict=True) if not ok]
    barred = [phase for phase in states.phases if phase not in allowed]
    formulas = [*bulk, *(element for element in states.elements if element not in bulk)]
    result = Equilibrium(
        float(P),
        float(T),
        amounts,
        compositions,
        chemical_potentials={f: _potential(states, fixed, formula.parse(f)) for f in formulas},
        affinities=_affinities(states, fixed, allowed, stable),
        gibbs=float(states.total("gibbs")[0]),
        entropy=float(states.total("entropy")[0]),
        volume=float(states.total("volume")[0]),
        density=float(states.density()[0]),
        converged=bool(states.converged[0]),
        extrapolated=tuple(sorted(states.extrapolated())),
        left_out={
            p.name: f"holds for {p.limits}" if p in outside else "has no Gibbs energy here"
            for p in barred
        },
    )
    if result.extrapolated:
        ranges = "; ".join(f"{p.name} holds for {p.limits}" for p in outside if p in stable)
        warnings.warn(f"Extrapolating: {ranges}.", RangeWarning, stacklevel=3)
    if barred:
        heights = _affinities(states, fixed, list(states.phases), stable)
        if below := [p for p in barred if heights.get(p.name, 0) < -_NEGLIGIBLE]:
            ranges = "; ".join(dict.fromkeys(f"{p.name} {result.left_out[p.name]}" for p in below))
            message = f"Left out, though stable if extrapolated: {ranges}."
            warnings.warn(message, RangeWarning, stacklevel=3)
    if not result.converged:
        message = "The minimiser did not converge: the assemblage is approximate."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return result


def _stable(states: States) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
    """Return amounts and compositions. Limbs go by falling share of the first end-member."""
    amounts, compositions = {}, {}
    seen: Counter[str] = Counter()
    for phase, _, moles, x in states.present():
        ends = [end.name for end in selection.ends_of(phase)]
        for fractions, amount in sorted(zip(x.tolist(), moles.tolist(), strict=True), reverse=True):
            seen[phase.name] += 1
            name = phase.name if seen[phase.name] == 1 else f"{phase.name} {seen[phase.name]}"
            amounts[name], compositions[name] = amount, dict(zip(ends, fractions, strict=True))
    return dict(sorted(amounts.items(), key=lambda item: -item[1])), compositions


def _potential(states: States, fixed: Array, elements: Mapping[str, float]) -> float:
    """Return the potential of a formula; NaN unless the stable end-members can make it."""
    counts = selection.makeup_of([elements], states.elements)[0]
    misfit = counts - counts @ np.linalg.pinv(fixed, rcond=1e-10) @ fixed
    if set(elements) - set(states.elements) or np.abs(misfit).max() > 1e-8:
        return np.nan
    return float(counts @ states.plane[0])


def _affinities(
    states: States, fixed: Array, allowed: list[Phase | Solution], stable: set[Phase | Solution]
) -> dict[str, float]:
    """Return the least height above the plane of each absent phase, where that is defined."""
    RT = R * states.T[0]
    gibbs = {
        phase: float(phase.evaluate("gibbs", states.P[0], states.T[0]))
        for phase in allowed
        if isinstance(phase, Phase) and np.isfinite(_potential(states, fixed, phase.elements))
    }
    gibbs = {phase: value for phase, value in gibbs.items() if np.isfinite(value)}
    members: dict[Phase | Solution, dict[int, Phase]] = {}
    for solution in (phase for phase in allowed if isinstance(phase, Solution)):
        if len(ends := {i: end for i, end in enumerate(solution.ends) if end in gibbs}) > 1:
            members[solution] = ends
    dissolved = {end for ends in members.values() for end in ends.values()}
    members |= {phase: {0: phase} for phase in gibbs if phase not in dissolved}
    absent = {phase: ends for phase, ends in members.items() if phase not in stable}
    if not absent:
        return {}
    candidates = [
        Candidate(
            selection.makeup_of((end.elements for end in ends.values()), states.elements),
            np.array([[gibbs[end] / RT for end in ends.values()]]),
            *(states.P, states.T),
            phase if isinstance(phase, Solution) else None,
            list(ends),
        )
        for phase, ends in absent.items()
    ]
    system, plane = System(candidates, states.bulk), states.plane / RT
    with np.errstate(all="ignore"):
        lowest = tangent.nearest(system, np.array([0]), first_columns(system), plane)
    heights = lowest.heights(plane) * RT
    found = {p.name: float(heights[lowest.phase == n].min()) for n, p in enumerate(absent)}
    return dict(sorted(found.items(), key=lambda item: item[1]))
