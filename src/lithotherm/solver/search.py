"""Alternate the global step, Newton's method and the tangent-plane test until they agree."""

import numpy as np

from lithotherm.core.constants import BoolArray, IntArray
from lithotherm.solver import newton, tangent
from lithotherm.solver.simplex import Columns, first_columns, lowest_mixture
from lithotherm.solver.system import NONE, Assemblage, System

BELOW = 1e-7  # a phase that lies further below the plane than this, in RT, was missed
TRACE = 1e-11  # a phase that holds a smaller share of every component is absent
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 40
_EXCHANGES = 4  # phases added or dropped before the linear programme is asked again
_SAME = 1e-5  # two limbs of a solution that differ by less in every fraction are one


def search(system: System) -> tuple[Assemblage, BoolArray]:
    """Return the assemblage of least G at each point, and where that was proved.

    Elsewhere it is the last answer of the linear programme, which still conserves mass.
    """
    points, components = system.bulk.shape
    at = np.arange(points)
    columns = first_columns(system)
    basis = np.tile(np.arange(components), (points, 1))
    answer = lowest_mixture(columns, system.bulk, basis)
    proved = np.zeros(points, dtype=bool)
    for rounds in range(_MOST_ROUNDS):
        rough = _merged(system, at, lowest_mixture(columns, system.bulk[at], basis))
        trial = rough[np.arange(len(at))]
        proved[at] = done = _settle(system, at, columns, trial)
        answer[at] = rough
        answer[at[done]] = trial[done]
        if done.all():
            break
        at, columns, basis, trial = at[~done], columns[~done], basis[~done], trial[~done]
        missed = tangent.nearest(system, at, columns, rough.plane[~done])
        columns = Columns.join([columns, missed, Columns.of(system, at, trial.phase, trial.x)])
        if rounds >= _FEWEST_ROUNDS and missed.heights(rough.plane[~done]).min() > -BELOW:
            break  # Newton's method fails, as on a kink in G, and the programme cannot improve
    _drop_traces(system, answer)
    return answer, proved


def _drop_traces(system: System, answer: Assemblage) -> None:
    """Remove the phases of no amount, and let the others take up the little that they held."""
    at = np.arange(len(system.bulk))
    absent = answer.shares(system, at) < TRACE
    at = at[(absent & (answer.moles != 0)).any(axis=1)]
    answer.phase[absent], answer.moles[absent] = NONE, 0
    if len(at):
        makeup = Columns.of(system, at, answer.phase[at], answer.x[at]).makeup
        shares = answer.moles[at, :, None] * makeup / system.bulk[at, None]
        growth = (1 - shares.sum(axis=1, keepdims=True)) @ np.linalg.pinv(shares, rcond=1e-9)
        answer.moles[at] *= 1 + growth[:, 0]


def _merged(system: System, at: IntArray, mixture: Assemblage) -> Assemblage:
    """Make one phase of a solution's columns, unless G has a hump between them."""
    phase, x = mixture.phase, mixture.x
    one, other = np.triu_indices(phase.shape[1], 1)
    shared = np.where(phase[:, one] == phase[:, other], phase[:, one], NONE)
    middles = Columns.of(system, at, shared, (x[:, one] + x[:, other]) / 2)
    joined = middles.heights(mixture.plane) < BELOW / 10
    moles = np.maximum(mixture.moles, 1e-30)
    for pair in np.flatnonzero(joined.any(axis=0))[::-1]:
        i, j = one[pair], other[pair]
        rows = joined[:, pair] & (phase[:, i] != NONE) & (phase[:, j] != NONE)
        total = moles[rows, i] + moles[rows, j]
        weight = (moles[rows, j] / total)[:, None]
        x[rows, i] = (1 - weight) * x[rows, i] + weight * x[rows, j]
        moles[rows, i], phase[rows, j] = total, NONE
    return Assemblage(phase, x, np.where(phase == NONE, 0, moles), mixture.plane)


def _settle(system: System, at: IntArray, columns: Columns, trial: Assemblage) -> BoolArray:
    """Refine in place, dropping and adding phases; return where the minimum was reached.

    A phase of no amount stays: it pins a potential that the bulk leaves free.
    """
    done = np.zeros(len(at), dtype=bool)
    live = np.arange(len(at))
    for _ in range(_EXCHANGES):
        state = trial[live]
        solved = newton.refine(system, at[live], state)
        live, state = live[solved], state[solved]
        if not len(live):
            break
        shares = state.shares(system, at[live])
        shares[_repeated(state)] = -np.inf
        dropping = shares.min(axis=1) < -TRACE
        leaving = np.flatnonzero(dropping), shares.argmin(axis=1)[dropping]
        state.phase[leaving], state.moles[leaving] = NONE, 0

        lowest = tangent.nearest(
            system, at[live], columns if len(live) == len(at) else columns[live], state.plane
        )
        heights = lowest.heights(state.plane)
        missed = ~dropping & (heights.min(axis=1) < -BELOW)
        adding = missed & (state.phase[:, -1] == NONE)  # refine puts the empty slots last
        entering = np.flatnonzero(adding), heights.argmin(axis=1)[adding]
        state.phase[adding, -1], state.x[adding, -1] = lowest.phase[entering], lowest.x[entering]

        trial[live], done[live] = state, ~dropping & ~missed
        live = live[dropping | adding]
        if not len(live):
            break
    return done


def _repeated(state: Assemblage) -> BoolArray:
    """Return the slots that hold the same phase and composition as an earlier one."""
    same = (state.phase[:, :, None] == state.phase[:, None]) & (state.phase[:, None] != NONE)
    same &= np.abs(state.x[:, :, None] - state.x[:, None]).max(axis=-1) < _SAME
    return np.tril(same, -1).any(axis=-1)
