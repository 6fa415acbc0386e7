"""The equilibrium of a given assemblage, as users ask for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import names
from lithotherm.core.constants import Array
from lithotherm.core.errors import InputError
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.phases.flags import flag_range, warn
from lithotherm.solver import assemblage, first_guess
from lithotherm.solver.bulk import elements_of, in_moles
from lithotherm.solver.face import Face
from lithotherm.solver.problem import flattened
from lithotherm.solver.reservoir import sources_of
from lithotherm.solver.result import Equilibrium

_OFF_EDGE = 1e-12  # a held proportion of 0 or 1 is moved in by this much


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

    guess = (start.P, start.T) if start else first_guess.conditions(named.values())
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

    moles = None if totals is None else {element: flat(n) for element, n in totals.items()}
    faces = first_guess.faces(named.values(), moles, [source.elements for source in sources])
    members = []
    for (name, phase), face in zip(named.items(), faces, strict=True):
        held = _held(phase, face, {k: flat(v) for k, v in proportions.get(name, {}).items()})
        x = first_guess.inside(face, held, len(pressure))
        member = assemblage.Member(
            phase, face, x, held, flat(amounts[name]) if name in amounts else None
        )
        members.append(first_guess.like_a_result(member, name, start) if start else member)
    found = assemblage.solve(
        members if start else first_guess.like_the_held(members),
        pressure,
        temperature,
        [name for name, value in (("P", P), ("T", T)) if value is None],
        moles,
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


def _warn(phases: Iterable[Phase | Solution], found: assemblage.Solved) -> None:
    P, T = found.P[found.converged], found.T[found.converged]
    parts = (
        p for one in phases for p in (one, *(one.pure_phases if isinstance(one, Solution) else ()))
    )
    flag_range({part.key: part for part in parts}.values(), P, T)
    if failed := np.count_nonzero(~found.converged):
        message = f"No equilibrium was found at {failed} of {len(found.P)} points, which are NaN."
        warn(message, RuntimeWarning)
