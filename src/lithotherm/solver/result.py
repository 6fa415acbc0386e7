"""Equilibria as users meet them."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import chemistry, formula
from lithotherm.core.constants import Array
from lithotherm.core.errors import InputError, RangeWarning
from lithotherm.phases import Phase, PhaseSet, Solution, limbs
from lithotherm.solver import affinities
from lithotherm.solver.bulk import Bulk, in_moles
from lithotherm.solver.melting import is_melt
from lithotherm.solver.minimum import solve
from lithotherm.solver.problem import Problem
from lithotherm.solver.states import States

_NEGLIGIBLE = 1.0  # J/mol
_CALLER = 4  # frames up to the user's own line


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
    modes: dict[str, float] = field(default_factory=dict)
    minerals: dict[str, str] = field(default_factory=dict, repr=False)
    formulas: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    taken_up: dict[str, float] = field(default_factory=dict, repr=False)
    models: dict[str, str] = field(default_factory=dict, repr=False)


def equilibrate(
    phases: PhaseSet, bulk: Mapping[str, float], P: float, T: float, **options: Any
) -> Equilibrium:
    """Return the global minimum of G for a bulk, by formula, at P (Pa) and T (K).

    The options are `basis`, and those of `Problem`; docs/equilibrium.md describes them.
    """
    given: list[ArrayLike] = [P, T, *in_moles(bulk, options.get("basis", "mol")).values()]
    for option in ("activities", "potentials"):
        given += (options.get(option) or {}).values()
    if any(np.ndim(value) for value in given):
        raise InputError("equilibrate takes one bulk, pressure and temperature; use equilibria.")
    return _equilibria(phases, bulk, P, T, **options)[0]


def equilibria(
    phases: PhaseSet, bulk: Bulk, P: ArrayLike, T: ArrayLike, **options: Any
) -> list[Equilibrium]:
    """Return `equilibrate` at each point. The bulk's amounts, P and T broadcast.

    A point whose bulk no phases can make is not `converged`, unless that is true of all, which
    raises InputError.
    """
    return _equilibria(phases, bulk, P, T, **options)


def _equilibria(
    phases: PhaseSet, bulk: Bulk, P: ArrayLike, T: ArrayLike, basis: str = "mol", **options: Any
) -> list[Equilibrium]:
    moles = in_moles(bulk, basis)
    problem = Problem(phases, moles, P, T, **options)
    states, impossible = solve(problem)
    if impossible and len(impossible) == len(states.P):
        raise InputError(impossible[0])
    free = affinities.free_directions(problem, states)
    solved = np.flatnonzero(states.moles.any(axis=1))
    distances = affinities.affinities(problem, states, free, states.allowed, solved)
    results = _results(
        problem, states, distances, _potentials(states, free, moles), _models(phases, states)
    )

    outside = {phase.name: f"holds for {phase.limits}" for phase, _ in states.beyond_range()}
    for source in problem.sources:
        inside = {p: p.limits.contains(states.P, states.T).all() for p in source.phases}
        outside |= {p.name: f"holds for {p.limits}" for p, ok in inside.items() if not ok}
    _warn("Extrapolating", outside)
    _warn("Left out, though stable if extrapolated", _missed(problem, states, free, solved))
    if failed := np.flatnonzero(~states.converged).tolist():
        warnings.warn(_not_converged(failed, len(results), impossible), RuntimeWarning, _CALLER)
    return results


def _results(
    problem: Problem,
    states: States,
    distances: Array,
    potentials: list[dict[str, float]],
    models: dict[str, str],
) -> list[Equilibrium]:
    volumes, held = states.by_slot("volume"), states.atoms()
    empty = np.where(states.moles.any(axis=1), 0, np.nan)
    gibbs, entropy = (states.total(quantity) + empty for quantity in ("gibbs", "entropy"))
    volume = volumes.sum(axis=1) + empty
    totals = np.c_[gibbs, entropy, volume, states.mass() / volume].tolist()
    taken = (held.sum(axis=1) - states.bulk) @ np.linalg.pinv(problem.reservoir.composition)
    extrapolated: list[set[str]] = [set() for _ in states.P]
    for phase, at in states.beyond_range():
        for point in at:
            extrapolated[point].add(phase.name)
    names = [phase.name for phase in states.phases]
    nearest = np.argsort(distances, axis=1)
    results = []
    for point, stable in enumerate(_stable(states, volumes, held)):
        own = distances[point].tolist()
        barred = np.flatnonzero(~states.allowed[point]).tolist()
        results.append(
            Equilibrium(
                P=float(states.P[point]),
                T=float(states.T[point]),
                chemical_potentials=potentials[point],
                affinities={names[n]: own[n] for n in nearest[point].tolist() if own[n] < np.inf},
                converged=bool(states.converged[point]),
                extrapolated=tuple(sorted(extrapolated[point])),
                left_out={names[n]: _why_left_out(states, point, n) for n in barred},
                taken_up=dict(
                    zip(
                        problem.reservoir.names, (taken[point] + empty[point]).tolist(), strict=True
                    )
                ),
                models=dict(models),
                **dict(zip(("gibbs", "entropy", "volume", "density"), totals[point], strict=True)),
                **stable,
            )
        )
    return results


def _stable(states: States, volumes: Array, held: Array) -> Iterable[dict[str, Any]]:
    """Yield the fields that describe each point's phases.

    Limbs go by falling share of the first end-member.
    """
    found: list[list[tuple]] = [[] for _ in states.P]
    for phase, at, slot, x in states.places():
        rules = limbs.parse(phase.limbs) if isinstance(phase, Solution) else []
        ends, is_solid = [end.name for end in phase.ends], not (phase.is_fluid or is_melt(phase))
        moles = states.moles[at, slot]
        columns = x, at, moles, volumes[at, slot], held[at, slot] / moles[:, None]
        rows = sorted(zip(*(column.tolist() for column in columns), strict=True), reverse=True)
        for proportions, point, amount, volume, counts in rows:
            atoms = {e: n for e, n in zip(states.elements, counts, strict=True) if n > 1e-14}
            word = limbs.word_for(rules, atoms) or phase.name
            composition = dict(zip(ends, proportions, strict=True))
            found[point].append(
                (phase.name, amount, volume if is_solid else None, composition, word, atoms)
            )
    for entries in found:
        seen: Counter[str] = Counter()
        named = {}
        for name, *rest in entries:
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} {seen[name]}"] = rest
        solids = {name: own[1] for name, own in named.items() if own[1] is not None}
        total = sum(solids.values())
        yield {
            "amounts": _falling({name: own[0] for name, own in named.items()}),
            "modes": _falling({name: volume / total for name, volume in solids.items()}),
            "compositions": {name: own[2] for name, own in named.items()},
            "minerals": {name: own[3] for name, own in named.items()},
            "formulas": {name: own[4] for name, own in named.items()},
        }


def _falling(values: dict[str, float]) -> dict[str, float]:
    return dict(sorted(values.items(), key=lambda item: -item[1]))


def _potentials(states: States, free: Array, bulk: Iterable[str]) -> list[dict[str, float]]:
    """Return the potential of each formula and element; NaN unless the assemblage fixes it."""
    formulas = {text: formula.parse(text) for text in (*bulk, *states.elements)}
    counts = chemistry.composition_matrix(formulas.values(), states.elements)
    known = [set(elements) <= set(states.elements) for elements in formulas.values()]
    values = np.where(
        affinities.are_fixed(counts, free) & known, states.potentials @ counts.T, np.nan
    )
    return [dict(zip(formulas, row, strict=True)) for row in values.tolist()]


def _models(phases: PhaseSet, states: States) -> dict[str, str]:
    """Return the model that was used for each mineral that has several."""
    minerals = {solution.instead_of for solution in phases.solutions.values()} - {""}
    used = {p.instead_of or p.name: p.name for p in states.phases if isinstance(p, Solution)}
    return {mineral: model for mineral, model in used.items() if mineral in minerals}


def _why_left_out(states: States, point: int, number: int) -> str:
    phase: Phase | Solution = states.phases[number]
    return (
        "has no Gibbs energy here" if states.inside[point, number] else f"holds for {phase.limits}"
    )


def _missed(problem: Problem, states: States, free: Array, points: np.ndarray) -> dict[str, str]:
    """Return the phases that were left out, and would lie below the plane somewhere."""
    points = points[~states.allowed[points].all(axis=1)]
    distances = affinities.affinities(problem, states, free, np.ones_like(states.allowed), points)
    below = np.argwhere(~states.allowed & (distances < -_NEGLIGIBLE))
    return {states.phases[n].name: _why_left_out(states, point, n) for point, n in below}


def _warn(what: str, reasons: Mapping[str, str]) -> None:
    if reasons:
        listed = "; ".join(f"{name} {reason}" for name, reason in reasons.items())
        warnings.warn(f"{what}: {listed}.", RangeWarning, _CALLER + 1)


def _not_converged(failed: list[int], points: int, impossible: Mapping[int, str]) -> str:
    if points == 1:
        return "The minimiser did not converge: the assemblage is approximate."
    listed = ", ".join(map(str, failed[:10])) + ", ..." * (len(failed) > 10)
    message = f"The minimiser did not converge at {len(failed)} of {points} points ({listed})."
    if impossible:
        point, reason = next(iter(impossible.items()))
        message += f" At {len(impossible)} there is no equilibrium, as at {point}. {reason}"
    return message
