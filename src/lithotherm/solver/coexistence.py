"""The equilibrium of a given assemblage, as users ask for it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import chemistry, names
from lithotherm.core.constants import GPA, Array
from lithotherm.core.errors import InputError, RangeWarning
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.solver import assemblage, selection
from lithotherm.solver.bulk import elements_of, in_moles
from lithotherm.solver.face import Face, face_of, vertices_of
from lithotherm.solver.problem import flattened
from lithotherm.solver.reservoir import sources_of
from lithotherm.solver.result import Equilibrium

_OFF_EDGE = 1e-12  # a held proportion of 0 or 1 is moved in by this much
_CALLER = 3


@dataclass(frozen=True)
class Coexistence:
    """Values in SI, in the shape of the arguments; NaN where it did not converge.

    docs/equilibrium.md describes each field.
    """

    P: Any
    T: Any
    compositions: dict[str, dict[str, Any]]
    amounts: dict[str, Any]
    converged: Any


def coexist(
    phases: PhaseSet,
    assemblage_names: Sequence[str],
    P: ArrayLike | None = None,
    T: ArrayLike | None = None,
    *,
    proportions: Mapping[str, Mapping[str, ArrayLike]] | None = None,
    bulk: Mapping[str, ArrayLike] | None = None,
    basis: str = "mol",
    amounts: Mapping[str, ArrayLike] | None = None,
    start: Equilibrium | None = None,
    **fixed: Any,
) -> Coexistence:
    """Return where, and at what compositions, the named phases are in equilibrium.

    A P or T of None is sought. `fixed` holds the options of `equilibrate` that fix potentials.
    """
    listed = [assemblage_names] if isinstance(assemblage_names, str) else assemblage_names
    named = {name: _phase(phases, name) for name in listed}
    proportions, amounts = proportions or {}, amounts or {}
    if strays := [name for name in (*proportions, *amounts) if name not in named]:
        raise InputError(f'"{strays[0]}" is not in the assemblage ({", ".join(named)}).')
    if not named or (amounts and bulk is None):
        raise InputError("Name one phase or more, and give a bulk with any amounts.")
    sources = sources_of(phases, **fixed)
    totals = None if bulk is None else elements_of(in_moles(bulk, basis))
    elements = totals and {*totals, *chemistry.elements_of(s.elements for s in sources)}

    guess = (start.P, start.T) if start else _middle(named.values())
    given = [guess[0] if P is None else P, guess[1] if T is None else T]
    given += [
        value for own in (*proportions.values(), totals or {}, amounts) for value in own.values()
    ]
    shape, (pressure, temperature, *_) = flattened(
        [*given, *(a for source in sources for a in (source.log_activity, source.given))]
    )
    if (pressure < 0).any() or (temperature <= 0).any():
        raise InputError("P must not be negative, in Pa, and T must be above 0 K.")

    def flat(values: ArrayLike) -> Array:
        return np.broadcast_to(np.asarray(values, dtype=float), shape).ravel()

    members = []
    for name, phase in named.items():
        face = _face(phase, elements)
        held = _held(phase, face, {k: flat(v) for k, v in proportions.get(name, {}).items()})
        x = _start(
            phase, face, held, start.compositions.get(name) if start else None, len(pressure)
        )
        moles = flat(amounts[name]) if name in amounts else None
        members.append(assemblage.Member(phase, face, x, held, moles))
    found = assemblage.solve(
        members if start else _like_the_held(members),
        pressure,
        temperature,
        [name for name, value in (("P", P), ("T", T)) if value is None],
        totals and {element: flat(moles) for element, moles in totals.items()},
        [source.flattened(shape) for source in sources],
    )
    _warn(named.values(), found)

    def shaped(values: np.ndarray) -> Any:
        return values.reshape(shape)[()]

    return Coexistence(
        shaped(found.P),
        shaped(found.T),
        {
            name: {end.name: shaped(own) for end, own in zip(named[name].ends, x.T, strict=True)}
            for name, x in zip(named, found.x, strict=True)
        },
        dict(zip(named, map(shaped, found.moles.T), strict=True)) if totals else {},
        shaped(found.converged),
    )


def _phase(phases: PhaseSet, name: str) -> Phase | Solution:
    """A further limb has a number after the name, as in `amounts`."""
    return phases.solution_first(name if name in phases else re.sub(r" \d+$", "", name))


def _middle(phases: Iterable[Phase | Solution]) -> tuple[float, float]:
    limits = [phase.limits for phase in phases]
    coldest, hottest = max(span.T_min for span in limits), min(span.T_max for span in limits)
    has_fluid = any(phase.is_fluid for phase in phases)
    highest = min(GPA if has_fluid else 30 * GPA, *(span.P_max for span in limits))
    return highest / 2, (coldest + min(hottest, 2000)) / 2


def _face(phase: Phase | Solution, elements: Iterable[str] | None) -> Face:
    vertices = vertices_of(phase)
    if elements:
        vertices = vertices[selection.holds_only(phase, vertices, set(elements))]
    if not len(vertices):
        raise InputError(f"{phase.name} needs an element that the bulk lacks.")
    return face_of(phase, vertices)


def _held(
    phase: Phase | Solution, face: Face, given: Mapping[str, Array]
) -> list[tuple[Array, Array]]:
    position = {names.key(end.name): i for i, end in enumerate(phase.ends)}
    held = []
    for name, values in given.items():
        if names.key(name) not in position:
            listed = ", ".join(end.name for end in phase.ends)
            raise InputError(f'"{name}" is not an end-member of {phase.name}. Those are {listed}.')
        weights = np.eye(len(phase.ends))[position[names.key(name)]]
        reach = face.vertices @ face.basis @ weights
        if (values < reach.min()).any() or (values > reach.max()).any() or not np.ptp(reach):
            span = f"{reach.min():g} to {reach.max():g}"
            raise InputError(f"In {phase.name}, the proportion of {name} can only be {span}.")
        held.append((weights, values.clip(reach.min() + _OFF_EDGE, reach.max() - _OFF_EDGE)))
    return held


def _start(
    phase: Phase | Solution,
    face: Face,
    held: Sequence[tuple[Array, Array]],
    known: Mapping[str, float] | None,
    points: int,
) -> Array:
    """Return proportions that lie inside the face: those known, or else its centre moved toward
    the first proportion that is held."""
    vertices = face.vertices @ face.basis
    x = np.tile(vertices.mean(axis=0), (points, 1))
    if known:
        own = face.q_of(np.array([[known.get(end.name, 0) for end in phase.ends]])).T @ face.basis
        return 1e-9 * x + (1 - 1e-9) * own / own.sum()
    for weights, values in held[:1]:
        reach, now = vertices @ weights, x[0] @ weights
        corner = vertices[np.where(values < now, reach.argmin(), reach.argmax())]
        x = corner + ((values - corner @ weights) / (now - corner @ weights))[:, None] * (
            x - corner
        )
    return x


def _like_the_held(members: list[assemblage.Member]) -> list[assemblage.Member]:
    """Start the other solutions of the same formulas at the proportions of one that is held."""

    def formulas(member: assemblage.Member) -> list[dict[str, float]]:
        return [end.elements for end in member.phase.ends]

    started = []
    for member in members:
        alike = [m for m in members if m.held and formulas(m) == formulas(member)]
        # A second limb must not start on the first.
        usable = [m for m in alike if m.phase is not member.phase and m.face.is_simplex]
        started.append(replace(member, x=usable[0].x) if usable and not member.held else member)
    return started


def _warn(phases: Iterable[Phase | Solution], found: assemblage.Solved) -> None:
    P, T = found.P[found.converged], found.T[found.converged]
    parts = [
        part for phase in phases for part in (phase, *(p for e in phase.ends for p, _ in e.parents))
    ]
    if outside := {p.name: p.limits for p in parts if not p.limits.contains(P, T).all()}:
        ranges = "; ".join(f"{name} holds for {limits}" for name, limits in outside.items())
        warnings.warn(f"Extrapolating: {ranges}.", RangeWarning, _CALLER + 1)
    if failed := np.count_nonzero(~found.converged):
        message = f"No equilibrium was found at {failed} of {len(found.P)} points, which are NaN."
        warnings.warn(message, RuntimeWarning, _CALLER + 1)
