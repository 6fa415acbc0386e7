"""Decide which phases may take part: by the user's choice, their range and the bulk."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from lithotherm.core import formula, names
from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.core.errors import Fault, InputError
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.phases.phase import polymorphs

_UNMATCHED = 1e-10  # the share of an element that the phases may fail to hold


def elements_of(bulk: Mapping[str, ArrayLike]) -> dict[str, Array]:
    """Return the moles of each element that occurs in a bulk, given as moles by formula."""
    if not isinstance(bulk, Mapping):
        raise InputError('Give the bulk as moles by formula, such as {"MgO": 2, "SiO2": 1}.')
    total: dict[str, Array] = {}
    faults = []
    for text, given in bulk.items():
        moles = np.asarray(given)
        if moles.dtype.kind not in "iuf" or not (np.isfinite(moles) & (moles >= 0)).all():
            faults.append(Fault(f"The moles of {text} must be a number from 0 up, not {given!r}."))
            continue
        try:
            for element, count in formula.parse(str(text)).items():
                total[element] = total.get(element, 0) + count * moles.astype(float)
        except ValueError as error:
            faults.append(Fault(str(error)))
    if not faults and not np.all(sum(total.values())):
        faults.append(Fault("The bulk is empty. Give the moles of at least one formula."))
    if faults:
        raise InputError(faults)
    return {element: total[element] for element in sorted(total) if total[element].any()}


def makeup_of(formulas: Iterable[Mapping[str, float]], elements: Sequence[str]) -> Array:
    """Return the moles of `elements` in each formula, a row a formula."""
    rows = [[counts.get(element, 0.0) for element in elements] for counts in formulas]
    return np.array(rows, dtype=float).reshape(len(rows), len(elements))


def ends_of(phase: Phase | Solution) -> tuple[Phase, ...]:
    """Return the end-members of a solution, or a pure phase alone."""
    return tuple(end for end in phase.ends if isinstance(end, Phase))


def named(phases: PhaseSet, name: str) -> Phase | Solution:
    """Return the solution of this name, or else the pure phase."""
    solutions = {names.key(own): solution for own, solution in phases.solutions.items()}
    return solutions.get(names.key(name)) or phases[name]


def choose(
    phases: PhaseSet, elements: Sequence[str], only: Iterable[str] | None, without: Iterable[str]
) -> list[Phase | Solution]:
    """Return the chosen phases that hold no other element, the pure ones first.

    A solution's name stands for it and its end-members, even if one of them has that name too.
    """

    def listed(given: Iterable[str]) -> set[Phase | Solution]:
        return {named(phases, name) for name in ([given] if isinstance(given, str) else given)}

    def ends(group: Iterable[Phase | Solution]) -> set[Phase]:
        return {end for phase in group if isinstance(phase, Solution) for end in ends_of(phase)}

    wanted, unwanted = set(phases) if only is None else listed(only), listed(without)
    kept = (wanted - unwanted - ends(unwanted) | ends(wanted - unwanted)) - unwanted
    pure = [p for p in phases.pure.values() if p in kept and set(p.elements) <= set(elements)]
    mixed = [s for s in phases.solutions.values() if s in kept and len({*s.ends} & {*pure}) > 1]
    return [*pure, *mixed]


def carried_on(pure: Sequence[Phase], P: Array, T: Array) -> BoolArray:
    """Return where each phase goes on beyond its range, as (points, phases).

    A polymorph that is the stable one where its range ends must not give way to a less stable one
    merely because the range of that is wider.
    """
    found = np.zeros((len(P), len(pure)), dtype=bool)
    for group in polymorphs(pure):
        inside = [phase.limits.contains(P, T) for phase in group]
        for phase, own in zip(group, inside, strict=True):
            if (at := ~own & np.any(inside, axis=0)).any():
                span = phase.limits
                edge = P[at].clip(span.P_min, span.P_max), T[at].clip(span.T_min, span.T_max)
                lowest = _is_lowest(phase, group, *edge) & _is_lowest(phase, group, P[at], T[at])
                found[at, pure.index(phase)] = lowest
    return found


def _is_lowest(phase: Phase, group: Sequence[Phase], P: Array, T: Array) -> BoolArray:
    """Return where none of a phase's polymorphs that are in range is more stable than it."""
    gibbs = {one: one.evaluate("gibbs", P, T) / one.atoms for one in group}
    beaten = [one.limits.contains(P, T) & (gibbs[one] < gibbs[phase]) for one in group]
    return ~np.asarray(np.any(beaten, axis=0))


def reachable(makeup: Array, bulks: Array) -> BoolArray:
    """Return which species occur in some mixture that equals each bulk; none if there is none.

    A bulk on the edge of what the species span, such as one with no oxygen to spare, rules out
    those off that edge. Their chemical potentials would otherwise run to minus infinity.
    """
    found = np.zeros((len(bulks), len(makeup)), dtype=bool)
    waiting = np.arange(len(bulks))
    while len(waiting):
        bulk, alike = bulks[waiting[0]], (bulks[waiting] == bulks[waiting[0]]).all(axis=1)
        possible = ~makeup[:, bulk == 0].any(axis=1)
        if len(mixture := _one_mixture(makeup[possible], bulk)):
            # Any other bulk that takes some of each of the same species is on the same edge.
            moles = bulks[waiting] @ np.linalg.pinv(mixture)
            matched = (
                np.abs(moles @ mixture - bulks[waiting]) <= _UNMATCHED * bulks[waiting] + 1e-15
            )
            clear = moles > _UNMATCHED * moles.sum(axis=1, keepdims=True)
            same_elements = (bulks[waiting] > 0) == (bulk > 0)
            alike |= (matched & same_elements).all(axis=1) & clear.all(axis=1)
            counts = tuple(map(tuple, makeup[possible].tolist()))
            found[np.ix_(waiting[alike], possible)] = _face(counts, tuple(mixture.sum(axis=0)))
        waiting = waiting[~alike]
    return found


def _one_mixture(makeup: Array, bulk: Array) -> Array:
    """Return the rows of some species that together make the bulk; none if that is impossible."""
    if not len(makeup):
        return makeup
    shares = makeup[:, bulk > 0] / bulk[bulk > 0]
    shares /= shares.max(axis=1, keepdims=True)
    amounts, misfit = optimize.nnls(shares.T, np.ones(shares.shape[1]), maxiter=10_000)
    return makeup[(amounts > _UNMATCHED / 100) & (misfit < _UNMATCHED)]


@lru_cache(maxsize=256)
def _face(counts: tuple[tuple[float, ...], ...], inside: tuple[float, ...]) -> BoolArray:
    # Make any multiple of `inside` from amounts t + u, with t <= 1, and maximise the sum of t.
    species, makeup = len(counts), np.array(counts).T
    answer = optimize.linprog(
        np.r_[-np.ones(species), np.zeros(species + 1)],
        A_eq=np.c_[makeup, makeup, -np.array(inside)],
        b_eq=np.zeros(len(inside)),
        bounds=[(0, 1)] * species + [(0, None)] * (species + 1),
    )
    return answer.x[:species] > 0.5


def independent(makeup: Array, order: Iterable[int]) -> IntArray:
    """Return the first elements, in this order, whose balance implies that of all the others."""
    kept: list[int] = []
    for element in order:
        if np.linalg.matrix_rank(makeup[:, [*kept, element]], tol=1e-9) > len(kept):
            kept.append(element)
    return np.array(kept)
