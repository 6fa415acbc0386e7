"""Alternate Newton's method and the tangent-plane test until no phase lies below the plane."""

from __future__ import annotations

import numpy as np

from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.solver import newton, tangent
from lithotherm.solver.simplex import Programme
from lithotherm.solver.system import NONE, ROUNDING, Assemblage, System

BELOW = 1e-7  # a phase that lies further below the plane than this, in RT, was missed
_TRACE = 1e-11  # a phase that holds a smaller share of every component is absent
_UNBALANCED = 1e-8  # of any component; far beyond what Newton's method leaves
_NEAR = 0.3  # RT above the plane, within which a phase is given a spare slot
_NEWTON_STEPS, _EXCHANGES = 15, 6
_MOST_ROUNDS, _COLUMN_ROUNDS = 12, 3
_FEWEST_TO_FOLLOW, _FOLLOWERS = 24, 4  # points in a batch; points for each that is solved first


def search(system: System, places: Array) -> tuple[Assemblage, BoolArray]:
    """Return the assemblage of least G at each point, and where that was proved.

    Elsewhere it is the last answer of the linear programme, which still conserves mass. Points
    start from the solved one that is nearest in `places`, if that is within a distance of 1.
    """
    points = len(system.bulk)
    answer, proved = Assemblage.empty(system, points), np.zeros(points, dtype=bool)
    for at in _waves(places):
        if proved.any() and system.mixed:
            solved = np.flatnonzero(proved)
            apart = ((places[at, None] - places[solved]) ** 2).sum(axis=-1)
            near = apart.min(axis=1) < 1
            trial = answer[solved[apart.argmin(axis=1)[near]]]
            proved[at[near]] = _settle(system, at[near], trial)
            answer[at[near]] = trial
        if len(at := at[~proved[at]]):
            answer[at], proved[at] = _from_nothing(system, at)
    counts = system.evaluate(np.arange(points), answer.phase, answer.q)[0]
    _drop_traces(system, answer, counts)
    imbalance = system.imbalance(np.arange(points), answer.moles, counts)
    return answer, proved & (imbalance < _UNBALANCED)


def _waves(places: Array) -> list[IntArray]:
    """Return the points in groups, the first of which are spread as far apart as can be."""
    if len(places) < _FEWEST_TO_FOLLOW:
        return [np.arange(len(places))]
    apart, first = np.full(len(places), np.inf), [0]
    while len(first) < len(places) // _FOLLOWERS:
        apart = np.minimum(apart, ((places - places[first[-1]]) ** 2).sum(axis=1))
        first.append(int(apart.argmax()))
    leads = np.isin(np.arange(len(places)), first)
    leads |= apart >= 1
    return [wave for wave in (np.flatnonzero(leads), np.flatnonzero(~leads)) if len(wave)]


def _from_nothing(system: System, at: IntArray) -> tuple[Assemblage, BoolArray]:
    """Start from the linear programme. Where that fails, give it better columns, and try again."""
    programme, live = Programme(system, at), np.arange(len(at))
    answer, proved = programme.solve(), np.zeros(len(at), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        trial = _as_phases(system, at[live], answer[live])
        proved[live] = done = _settle(system, at[live], trial)
        answer[live[done]] = trial[done]
        if done.all():
            break
        live = live[~done]
        programme.keep(~done)
        programme.add(trial.phase[~done], trial.q[~done])
        for _ in range(_COLUMN_ROUNDS):
            missed = tangent.minima(system, at[live], programme.solve().potentials)
            programme.add(missed.phase, missed.q)
        answer[live] = programme.solve()
        if missed.distance.min() > -BELOW:
            break  # Newton's method fails, as on a kink in G, and the programme cannot improve
    if not proved.all():
        answer[~proved] = _merged(system, at[~proved], answer[~proved])
    return answer, proved


def _as_phases(system: System, at: IntArray, mixture: Assemblage) -> Assemblage:
    """Return a start for Newton's method, made from the columns of the linear programme."""
    trial = _merged(system, at, mixture)
    # No phase may be given more of a trace component than the bulk has.
    share = np.minimum(10 * system.scale[at].min(axis=1), 1e-2)
    for candidate, row, slot in system.among(trial.phase):
        own = row, slot, slice(0, candidate.size)
        trial.q[own] = candidate.inside(trial.q[own].T, share[row]).T
    return trial


def _merged(system: System, at: IntArray, mixture: Assemblage) -> Assemblage:
    """Make one phase of a solution's columns, unless G has a hump between them."""
    while True:
        row, one, other = mixture.twins()
        ends = np.stack([mixture.q[row, one], mixture.q[row, other]], axis=1)
        three = np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1)
        gibbs = system.evaluate(at[row], mixture.phase[row, one, None].repeat(3, axis=1), three)[1]
        joined = gibbs[:, 2] < gibbs[:, :2].mean(axis=1) + BELOW / 10
        if not joined.any():
            return mixture
        mixture.merge(row[joined], one[joined], other[joined])


def _settle(system: System, at: IntArray, trial: Assemblage) -> BoolArray:
    """Refine in place, letting in the phases that lie below the plane; return where none does."""
    done = np.zeros(len(at), dtype=bool)
    live = np.arange(len(at))
    for _ in range(_EXCHANGES):
        if not len(live):
            break
        state = trial[live]
        solved = newton.refine(system, at[live], state, _NEWTON_STEPS)
        found = tangent.minima(system, at[live], state.potentials, state)
        done[live] = solved & (found.distance.min(axis=1, initial=np.inf) > -BELOW)
        _admit(state, found)
        trial[live] = state
        live = live[~done[live]]
    return done


def _admit(state: Assemblage, found: tangent.Minima) -> None:
    """Fill the slots of the absent phases with the minima that lie lowest."""
    state.clear(~state.active)
    row, slot = np.nonzero(~state.active)
    rank = (np.cumsum(~state.active, axis=1) - 1)[row, slot]
    enough = rank < found.distance.shape[1]
    row, slot = row[enough], slot[enough]
    chosen = np.argsort(found.distance, axis=1)[row, rank[enough]]
    near = found.distance[row, chosen] < _NEAR
    row, slot, chosen = row[near], slot[near], chosen[near]
    state.phase[row, slot], state.q[row, slot] = found.phase[row, chosen], found.q[row, chosen]


def _drop_traces(system: System, answer: Assemblage, counts: Array) -> None:
    """Remove the phases of no amount, and let the others take up the little that they held."""
    shares = answer.moles[..., None] * counts / system.scale[:, None]
    largest = np.abs(shares).max(axis=-1)
    absent = (largest < _TRACE) | (answer.moles < ROUNDING) & (largest < 1e-3)
    at = np.flatnonzero((absent & (answer.moles != 0)).any(axis=1))
    answer.clear(absent | (answer.phase == NONE))
    if len(at):
        shares = shares[at] * ~absent[at, :, None]
        lacking = system.bulk[at] / system.scale[at] - shares.sum(axis=1)
        answer.moles[at] *= 1 + (lacking[:, None] @ np.linalg.pinv(shares, rcond=1e-9))[:, 0]
