"""The local step: equal chemical potentials and mass balance for a given set of phases."""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.solver.system import NONE, Assemblage, Candidate, System, shifted, solve_each

_MOST_STEPS = 40
_POTENTIAL = 1e-8  # in mu/RT
_BALANCE = 1e-12  # relative, for each component
_RIDGE = 1e-13  # keeps a potential that the phases do not fix where it was
_MAJOR = 0.01  # a mole fraction above this changes by at most a factor of e in a step


def refine(system: System, at: IntArray, trial: Assemblage) -> BoolArray:
    """Refine the assemblages in place, and return which converged. Moles may turn negative."""
    order = np.argsort(-trial.phase, axis=1, kind="stable")
    rows = np.arange(len(at))[:, None]
    trial.phase, trial.x = trial.phase[rows, order], trial.x[rows, order]
    trial.moles = trial.moles[rows, order]
    converged = np.zeros(len(at), dtype=bool)
    kinds, kind_of = np.unique(trial.phase, axis=0, return_inverse=True)
    for kind, numbers in enumerate(kinds):
        alike = np.flatnonzero(kind_of == kind)
        group = trial[alike]
        phases = [system.candidates[number] for number in numbers if number != NONE]
        converged[alike] = _iterate(phases, at[alike], system.bulk[at[alike]], group)
        trial[alike] = group
    return converged


def _iterate(
    phases: Sequence[Candidate], at: IntArray, bulk: Array, state: Assemblage
) -> BoolArray:
    for slot, phase in enumerate(phases):
        x = state.x[:, slot, : phase.size]
        x[:] = shifted(np.where(x > 0, x, 1e-9 * bulk.min(axis=1, keepdims=True)), 0 * x)
    converged = np.zeros(len(at), dtype=bool)
    live = np.arange(len(at))
    for _ in range(_MOST_STEPS):
        now = state[live]
        misfit, jacobian = _linearise(phases, at[live], bulk[live], now)
        balance, potentials = np.split(np.abs(misfit), [bulk.shape[1]], axis=1)
        converged[live] = (balance < _BALANCE).all(axis=1) & (potentials < _POTENTIAL).all(axis=1)
        step = solve_each(jacobian, -misfit)
        # A last small step takes the balance to rounding, so that no amount is left as noise.
        moving = np.abs(step).max(axis=1) < np.where(converged[live], 1e-6, 1e12)
        live, now = live[moving], now[moving]
        _advance(phases, now, step[moving])
        state[live] = now
        if not len(live := live[~converged[live]]):
            break
    return converged


def _linearise(
    phases: Sequence[Candidate], at: IntArray, bulk: Array, state: Assemblage
) -> tuple[Array, Array]:
    # The unknowns are the plane, and then each phase's ln x and moles. The equations are mass
    # balance, and then each phase's end-members on the plane and its fractions adding up to 1.
    points, components = bulk.shape
    size = components + sum(phase.size + 1 for phase in phases)
    misfit, jacobian = np.zeros((points, size)), np.zeros((points, size, size))
    plane = slice(0, components)
    misfit[:, plane] = -1
    jacobian[:, plane, plane] = _RIDGE * np.eye(components)
    first = components
    for slot, phase in enumerate(phases):
        own, total = slice(first, first + phase.size), first + phase.size
        first = total + 1
        x, moles = state.x[:, slot, : phase.size], state.moles[:, slot, None]
        potentials, slopes = phase.potentials(at, x)
        shares = phase.makeup.T * x[:, None] / bulk[..., None]
        misfit[:, plane] += moles * shares.sum(axis=-1)
        misfit[:, own] = potentials - state.plane @ phase.makeup.T
        jacobian[:, plane, own] = moles[..., None] * shares
        jacobian[:, plane, total] = shares.sum(axis=-1)
        jacobian[:, own, plane] = -phase.makeup
        jacobian[:, own, own] = slopes
        jacobian[:, total, own] = x
    return misfit, jacobian


def _advance(phases: Sequence[Candidate], state: Assemblage, step: Array) -> None:
    edges = np.cumsum([state.plane.shape[1], *(phase.size + 1 for phase in phases)])
    tilt, *own = np.split(step, edges[:-1], axis=1)
    largest = np.ones((len(step), 1))
    for slot, phase in enumerate(phases):
        major = np.abs(own[slot][:, :-1]) * (state.x[:, slot, : phase.size] > _MAJOR)
        largest = np.maximum(largest, major.max(axis=1, keepdims=True))
    state.plane += tilt / largest
    for slot, phase in enumerate(phases):
        change = own[slot] / largest
        state.x[:, slot, : phase.size] = shifted(state.x[:, slot, : phase.size], change[:, :-1])
        state.moles[:, slot] += change[:, -1]
