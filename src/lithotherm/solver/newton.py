"""The local step: equal chemical potentials and mass balance among the phases in the slots.

Each solution's proportions are eliminated by its compliance, which leaves a small quadratic
programme in the amounts. docs/solver.md gives the equations.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.system import NONE, Assemblage, PerPoint, System, solve_each

_SETTLED = 1e-6  # the last relative change on a site; the error that it leaves is its square
_SETTLED_AMOUNT = 1e-4  # the last change in a phase, as a share of any component
_FREE_POTENTIAL = 1e-13  # keeps a potential that the phases do not fix where it was
_FREE_AMOUNT = 1e-10  # makes one phase too many a long step, which the ratio test cuts short
_SAME = 2e-3  # two limbs of a solution that differ by less in every proportion are one
_LONGEST = 0.2  # step on a site, as a share of the most that it can hold
_FEW_MOLES = 1e-9
_HOPELESS = 2.0  # RT above the plane, at which a phase gives up its slot


@dataclass
class _Trust(PerPoint):
    """How long a step each point may take, and the length and `merit` that its last one had."""

    radius: Array
    length: Array
    merit: Array

    def judge(self, merit: Array, ahead: Array) -> None:
        """Shrink the radius where the last step raised G above the plane that it aimed for.

        `merit` is that distance now, and `ahead` the distance above the next step's plane.
        """
        wider = np.minimum(1.5 * self.radius, _LONGEST)
        self.radius = np.where(merit > self.merit + 1e-10, np.maximum(self.length / 2, 1e-3), wider)
        self.merit = ahead


def refine(system: System, at: IntArray, trial: Assemblage, steps: int) -> BoolArray:
    """Refine the assemblages in place, and return which converged."""
    converged, live = np.zeros(len(at), dtype=bool), np.arange(len(at))
    trust = _Trust(*np.tile([[_LONGEST], [0], [np.inf]], len(at)))
    for _ in range(steps):
        state = trial[live]
        _merge_twins(state)
        settled, sound = _step(system, at[live], state, trust)
        trial[live[sound]], converged[live] = state[sound], settled & sound
        live, trust = live[sound & ~settled], trust[sound & ~settled]
        if not len(live):
            break
    return converged


@dataclass(frozen=True)
class _Limbs:
    """The slots that one solution holds, with the step that it takes at constant potentials."""

    candidate: Candidate
    row: IntArray
    slot: IntArray
    q: Array
    compliance: Array
    step: Array


@dataclass(frozen=True)
class _Linearised:
    """The slots' compositions and their distances above the plane; and the mass balance
    `capacity` (shift of the potentials) + `counts`' (new moles) = `wanted`."""

    counts: Array
    distance: Array
    capacity: Array
    wanted: Array
    solutions: list[_Limbs]


def _linearise(system: System, at: IntArray, state: Assemblage) -> _Linearised:
    components = system.bulk.shape[1]
    counts, gibbs = system.as_fixed(at, state.phase)
    distance = gibbs - (counts @ state.potentials[..., None])[..., 0]
    distance[state.phase == NONE] = 0
    capacity, wanted = np.zeros((len(at), components, components)), system.bulk[at]
    solutions = []
    for candidate, row, slot in system.among(state.phase):
        A, q = candidate.composition, state.q[row, slot, : candidate.size].T.copy()
        slopes = candidate.slopes(at[row], q)
        above = slopes.potentials - A @ state.potentials[row].T
        counts[row, slot], distance[row, slot] = q.T @ A, np.einsum("ir,ir->r", q, above)
        step = -np.einsum("ijr,jr->ir", slopes.compliance, above - distance[row, slot])
        solutions.append(_Limbs(candidate, row, slot, q, slopes.compliance, step))
        moles, first = state.moles[row, slot], np.flatnonzero(np.diff(row, prepend=-1))
        own = np.add.reduceat((slopes.compliance * moles).transpose(2, 0, 1), first)
        capacity[row[first]] += A.T @ own @ A
        wanted[row[first]] -= np.add.reduceat((step * moles).T, first) @ A
    return _Linearised(counts, distance, capacity, wanted, solutions)


def _step(
    system: System, at: IntArray, state: Assemblage, trust: _Trust
) -> tuple[BoolArray, BoolArray]:
    """Take one Newton step in place; return where it was the last, and where it was finite."""
    here, before, scale = _linearise(system, at, state), state.moles.copy(), system.scale[at]
    shift, solved = _amounts(here, np.sqrt(scale), state)
    state.potentials += shift
    left = here.distance - (here.counts @ shift[..., None])[..., 0]
    grown = np.abs((state.moles - before)[..., None] * here.counts) / scale[:, None]
    solved &= grown.max(axis=(1, 2)) < _SETTLED_AMOUNT
    solved &= system.imbalance(at, before, here.counts) < _SETTLED_AMOUNT / 10

    length, steps = np.zeros_like(left), []
    for limbs in here.solutions:
        pull = limbs.candidate.composition @ shift[limbs.row].T
        steps.append(limbs.step + np.einsum("ijr,jr->ir", limbs.compliance, pull - pull[0]))
        length[limbs.row, limbs.slot] = limbs.candidate.length(steps[-1])
    trust.judge((before * here.distance).sum(axis=1), (before * left).sum(axis=1))
    shares = _shorten(state, before, length, trust)

    change = np.zeros_like(left)
    for limbs, step in zip(here.solutions, steps, strict=True):
        candidate, place = limbs.candidate, (limbs.row, limbs.slot)
        moved = candidate.moved(limbs.q, step * shares[place], limbs.compliance)
        state.q[*place, : candidate.size] = moved.T
        change[place] = _change(limbs, step, moved, scale[limbs.row])
    solved &= (change * state.active).max(axis=1) < _SETTLED
    sound = np.isfinite(shift.sum(axis=1) + state.q.sum(axis=(1, 2)))
    # A solution that is far from stable is not worth its further steps.
    hopeless = (length > 0) & (left > _HOPELESS) & (trust.length < _LONGEST / 10)[:, None]
    state.clear(hopeless & ~state.active)
    return solved, sound


def _shorten(state: Assemblage, before: Array, length: Array, trust: _Trust) -> Array:
    """Cut the step in the moles to the trusted length, and return each slot's share of its own."""
    longest = (length * (before > _FEW_MOLES)).max(axis=1)
    share = np.minimum(trust.radius / longest, 1)[:, None]
    trust.length = longest * share[:, 0]
    state.moles = before + share * (state.moles - before)
    state.active |= state.moles > 0
    # The balance counted on a step in the moles that there were, not in those that there will be.
    # So a phase keeps its composition as it enters, and cannot overshoot.
    shares = share * (before + _FEW_MOLES) / (state.moles + _FEW_MOLES)
    shares = np.where(state.moles > 0, np.minimum(shares, np.minimum(2 * share, 1)), 1)
    return np.minimum(shares, trust.radius[:, None] / length)


def _change(limbs: _Limbs, step: Array, moved: Array, scale: Array) -> Array:
    """Return the largest relative change on a site of each limb.

    On a simplex one step puts a trace on the plane. It has settled if the balance cannot feel it.
    """
    candidate = limbs.candidate
    change = candidate.unsettled(limbs.q, step)
    if candidate.face.is_simplex:
        weight = np.abs(candidate.composition) @ (1 / scale.T)
        unfelt = np.maximum(limbs.q, moved) * weight < 1e-12
        change[unfelt & ((change < 50) | (limbs.q < 1e-100) & (step < 0))] = 0
    return change.max(axis=0)


def _amounts(here: _Linearised, root: Array, state: Assemblage) -> tuple[Array, BoolArray]:
    """Solve the quadratic programme by an active set, and update the moles and `active` in place.

    Return the shift of the potentials, and where the programme was solved. The components are
    divided by `root`, which makes the capacity of a trace as large as any other.
    """
    counts, distance, wanted = here.counts / root[:, None], here.distance, here.wanted / root
    capacity = here.capacity / (root[:, None] * root[..., None])
    points, slots, components = counts.shape
    shift, start, live = np.zeros_like(wanted), state.moles.copy(), np.arange(points)
    diagonal = np.arange(components + slots)
    for _ in range(2 * slots):
        active, moles = state.active[live], state.moles[live]
        own = counts[live] * active[..., None]
        matrix = np.zeros((len(live), len(diagonal), len(diagonal)))
        matrix[:, :components, :components] = capacity[live]
        matrix[:, components:, :components], matrix[:, :components, components:] = own, own.mT
        ridge = np.full((len(live), components), _FREE_POTENTIAL)
        matrix[:, diagonal, diagonal] += np.c_[ridge, np.where(active, -_FREE_AMOUNT, 1)]
        lacking = wanted[live] - (start[live, None] @ own)[:, 0]
        answer = solve_each(matrix, np.c_[lacking, distance[live] * active])
        shift[live] = answer[:, :components]
        target = (start[live] + answer[:, components:]) * active

        # A phase of no amount stays: it pins a potential that the bulk leaves free.
        falling = target * np.abs(own).max(axis=-1) < -1e-14
        room = np.where(falling, moles / (moles - target), np.inf)
        dropping = falling.any(axis=1)
        share = np.minimum(room.min(axis=1, keepdims=True), 1)
        moles = np.maximum(moles + share * (target - moles), 0)
        leaving = np.flatnonzero(dropping), room.argmin(axis=1)[dropping]
        moles[leaving], active[leaving] = 0, False

        left = distance[live] - (counts[live] @ answer[:, :components, None])[..., 0]
        left[active | (state.phase[live] == NONE)] = 0
        adding = ~dropping & (left.min(axis=1) < -1e-8)
        active[adding, left.argmin(axis=1)[adding]] = True
        state.moles[live], state.active[live] = moles, active
        if not len(live := live[dropping | adding]):
            break
    shift /= root
    solved = _FREE_POTENTIAL * np.abs(shift).max(axis=1) < 1e-10  # the imbalance that it excuses
    solved[live] = False
    return shift, solved


def _merge_twins(state: Assemblage) -> None:
    row, one, other = state.twins()
    same = np.abs(state.q[row, one] - state.q[row, other]).max(axis=1, initial=0) < _SAME
    if same.any():
        state.merge(row[same], one[same], other[same])
