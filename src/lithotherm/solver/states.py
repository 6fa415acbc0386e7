"""Minimise G at many points at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import formula
from lithotherm.core.constants import GPA, Array, BoolArray, IntArray, R
from lithotherm.core.errors import InputError
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.solver import selection
from lithotherm.solver.lattice import lattice
from lithotherm.solver.search import search
from lithotherm.solver.system import NONE, Candidate, System

_BATCH = 400_000  # points times trial compositions held in memory at once
_SCARCE = 1e-5  # an element below this share must be one of the components that are balanced


@dataclass(frozen=True)
class States:
    """The stable assemblage at each of a flat list of points. Units are SI."""

    phases: Sequence[Phase | Solution]  # all that were considered, the pure ones first
    elements: Sequence[str]
    P: Array
    T: Array
    bulk: Array  # (points, elements), in moles
    phase: IntArray  # (points, slots): a position in `phases`, or NONE
    x: Array  # (points, slots, end-members): mole fractions, padded with zeros
    moles: Array  # (points, slots)
    plane: Array  # (points, elements): potentials that no phase which can form lies below
    converged: BoolArray
    allowed: BoolArray  # (points, phases): within its range, or extrapolated
    inside: BoolArray  # (points, phases): within its range

    def __getitem__(self, at: IntArray | BoolArray) -> States:
        arrays = {name: a[at] for name, a in vars(self).items() if isinstance(a, np.ndarray)}
        return States(self.phases, self.elements, **arrays)

    def places(self) -> Iterator[tuple[Phase | Solution, IntArray, IntArray, Array]]:
        """Yield each phase that is stable somewhere, with its points, slots and fractions."""
        for number in np.unique(self.phase[self.phase != NONE]):
            phase, (at, slot) = self.phases[number], np.nonzero(self.phase == number)
            yield phase, at, slot, self.x[at, slot, : len(selection.ends_of(phase))]

    def present(self) -> Iterator[tuple[Phase | Solution, IntArray, Array, Array]]:
        """Yield each phase that is stable somewhere, with its points, moles and fractions."""
        return ((phase, at, self.moles[at, slot], x) for phase, at, slot, x in self.places())

    @property
    def species(self) -> Array:
        """The moles of each end-member of each phase, in the shape of `x`."""
        return self.moles[..., None] * self.x

    def total(self, quantity: str, species: Array | None = None) -> Array:
        """Return the gibbs, enthalpy, entropy or volume of the bulk, or of other moles of the
        same end-members at their partial molar values."""
        species = self.species if species is None else species
        total = np.zeros(len(self.P))
        for phase, at, slot, x in self.places():
            P, T = self.P[at], self.T[at]
            if isinstance(phase, Phase):
                partial = phase.evaluate(quantity, P, T)[:, None]
            else:
                partial = np.where(x > 0, phase.partial(quantity, P, T, x), 0)
            np.add.at(total, at, (species[at, slot, : x.shape[1]] * partial).sum(axis=1))
        return total

    def density(self) -> Array:
        """Return the mass of the bulk over its volume, in kg/m3."""
        masses = np.array([formula.molar_mass({element: 1}) for element in self.elements])
        return self.bulk @ masses / self.total("volume")

    def extrapolated(self) -> set[str]:
        """Return the names of the phases that are stable somewhere outside their range."""
        return {
            part.name
            for phase, at, _, x in self.places()
            for end, share in zip(selection.ends_of(phase), x.T, strict=True)
            for part in (phase, end)
            if share.any() and not self.inside[at[share > 0], self.phases.index(part)].all()
        }

    def assemblages(self) -> list[tuple[str, ...]]:
        """Return the sorted names of the stable phases; two limbs of a gap repeat the name."""
        kinds, kind_of = np.unique(self.phase, axis=0, return_inverse=True)
        named = [tuple(sorted(self.phases[n].name for n in kind if n != NONE)) for kind in kinds]
        return [named[kind] for kind in kind_of]


def minimise(
    phases: PhaseSet,
    bulk: Mapping[str, ArrayLike] | Sequence[Mapping[str, float]],
    P: ArrayLike,
    T: ArrayLike,
    *,
    only: Iterable[str] | None = None,
    without: Iterable[str] = (),
    extrapolate: bool = False,
) -> States:
    """Return the assemblages of least G, with no warnings: read `converged` and `inside`.

    `bulk` is moles by formula, or a list of such. The moles broadcast with P (Pa) and T (K), and
    the points are then flattened. The options are those of `equilibrate`.
    """
    if isinstance(bulk, Sequence):
        bulk = {name: [b.get(name, 0) for b in bulk] for one in bulk for name in one}
    totals = selection.elements_of(bulk)
    spread = np.broadcast_arrays(np.asarray(P, float), np.asarray(T, float), *totals.values())
    pressure, temperature, *moles = (array.ravel() for array in spread)
    elements = list(totals)
    if not ((pressure >= 0) & (temperature > 0) & np.isfinite(pressure + temperature)).all():
        raise InputError("P must be finite and not negative, in Pa, and T above 0 K.")

    chosen = selection.choose(phases, elements, only, without)
    pure = [phase for phase in chosen if isinstance(phase, Phase)]
    points, slots = len(pressure), len(elements)
    width = max([1, *(len(phase.ends) for phase in chosen if isinstance(phase, Solution))])
    gibbs = np.zeros((points, len(chosen)))
    inside = np.zeros((points, len(chosen)), dtype=bool)
    for number, phase in enumerate(chosen):
        inside[:, number] = phase.limits.contains(pressure, temperature)
        if isinstance(phase, Phase):
            gibbs[:, number] = phase.evaluate("gibbs", pressure, temperature)
    carried = np.zeros_like(inside)
    carried[:, : len(pure)] = selection.carried_on(pure, pressure, temperature)
    states = States(
        *(chosen, elements, pressure, temperature, np.stack(moles, axis=1)),
        phase=np.full((points, slots), NONE),
        x=np.zeros((points, slots, width)),
        moles=np.zeros((points, slots)),
        plane=np.zeros((points, slots)),
        converged=np.zeros(points, dtype=bool),
        allowed=np.isfinite(gibbs) & (inside | carried | extrapolate),
        inside=inside,
    )
    makeup = selection.makeup_of((phase.elements for phase in pure), elements)
    for usable, at in _problems(states, makeup, np.isfinite(gibbs)):
        _solve(states, makeup, gibbs, usable, at)
    return states


def _problems(states: States, makeup: Array, finite: BoolArray) -> list[tuple[IntArray, IntArray]]:
    """Group the points by the phases that can form, and by their scarce elements.

    Where those within their range cannot make the bulk, fluids are extrapolated, and then all.
    """
    ends = map(selection.ends_of, states.phases)
    fluid = np.array([all(end.is_fluid for end in own) for own in ends], dtype=bool)
    # Fluids would otherwise be taken as immiscible beyond the range of their mixing model.
    trusted = states.allowed | fluid & (np.arange(len(fluid)) >= len(makeup))
    usable = np.zeros_like(trusted)
    waiting = np.arange(len(usable))
    for allowed in (trusted, trusted | fluid & finite, finite):
        states.allowed[waiting] = usable[waiting] = allowed[waiting]
        for at in _alike(allowed, waiting):
            species = np.flatnonzero(allowed[at[0], : len(makeup)])
            usable[np.ix_(at, species)] = selection.reachable(makeup[species], states.bulk[at])
        waiting = np.flatnonzero(~usable[:, : len(makeup)].any(axis=1))
    if len(waiting):
        raise InputError(_why_impossible(states, makeup, waiting[0]))
    scarce = states.bulk < _SCARCE * states.bulk.sum(axis=1, keepdims=True)
    groups = _alike(np.c_[usable, scarce], np.arange(len(usable)))
    return [(np.flatnonzero(usable[at[0]]), at) for at in groups]


def _alike(flags: BoolArray, points: IntArray) -> list[IntArray]:
    """Group points whose rows of flags are the same."""
    groups = defaultdict(list)
    for point in points:
        groups[flags[point].tobytes()].append(point)
    return [np.array(group) for group in groups.values()]


def _why_impossible(states: States, makeup: Array, point: int) -> str:
    bulk = dict(zip(states.elements, states.bulk[point], strict=True))
    if selection.reachable(makeup, states.bulk[[point]]).any():
        where = f"{states.P[point] / GPA:g} GPa and {states.T[point]:g} K"
        return f"The phases that could make this bulk have no Gibbs energy at {where}."
    text = ", ".join(f"{moles:.10g} {element}" for element, moles in bulk.items() if moles)
    lacking = [e for e, counts in zip(bulk, makeup.T, strict=True) if bulk[e] and not counts.any()]
    cause = f"none made of these elements holds {' or '.join(lacking)}"
    cause = cause if lacking else "they cannot hold the elements in these proportions"
    return f"No mixture of the phases makes the bulk ({text}): {cause}. Change the bulk or phases."


def _solve(states: States, makeup: Array, gibbs: Array, usable: IntArray, points: IntArray) -> None:
    """Fill in `states` at points where the same phases can form."""
    number_of = {states.phases[number]: number for number in usable}
    members: dict[int, dict[int, int]] = {}  # by phase: {place among its ends: pure phase}
    for phase, number in number_of.items():
        if isinstance(phase, Solution):
            ends = {i: number_of[end] for i, end in enumerate(phase.ends) if end in number_of}
            if len(ends) > 1:
                members[number] = ends
    dissolved = {end for ends in members.values() for end in ends.values()}
    species = usable[usable < len(makeup)]
    members |= {number: {0: number} for number in species if number not in dissolved}
    # Balancing the scarcest elements keeps their relative error small.
    components = selection.independent(makeup[species], np.argsort(states.bulk[points[0]]))

    trials = sum(len(lattice(len(ends))[0]) for ends in members.values())
    for at in np.array_split(points, min(len(points), 1 + len(points) * trials // _BATCH)):
        P, T = states.P[at], states.T[at]
        RT = R * T[:, None]
        candidates = []
        for number, ends in members.items():
            phase, rows = states.phases[number], np.array([*ends.values()])
            solution = phase if isinstance(phase, Solution) else None
            counts, standard = makeup[np.ix_(rows, components)], gibbs[np.ix_(at, rows)] / RT
            candidates.append(Candidate(counts, standard, P, T, solution, list(ends)))
        size = states.bulk[at].sum(axis=1, keepdims=True)
        system = System(candidates, states.bulk[np.ix_(at, components)] / size)
        with np.errstate(all="ignore"):
            found, states.converged[at] = search(system)
        states.plane[np.ix_(at, components)] = found.plane * RT
        states.moles[at, : len(components)] = found.moles * size
        for position, (number, ends) in enumerate(members.items()):
            row, slot = np.nonzero(found.phase == position)
            states.phase[at[row], slot] = number
            states.x[at[row, None], slot[:, None], list(ends)] = found.x[row, slot, : len(ends)]
