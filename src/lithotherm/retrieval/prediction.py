"""Evaluate observations against phases: misfits, their errors, and their derivatives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lithotherm.core.constants import Array
from lithotherm.measurements.observations import Observations, Term
from lithotherm.phases import Phase, PhaseSet, Solution

Columns = Mapping[str, Mapping[str, int]]  # phase key -> parameter -> column of the Jacobian


@dataclass(frozen=True)
class Prediction:
    """Each observation's misfit, its error, and its derivatives by the run's P and T."""

    misfit: Array
    sigma: Array
    by_pressure: Array
    by_temperature: Array


class Predictor:
    """Observations regrouped so that each property of each phase is evaluated in one call."""

    def __init__(self, observations: Observations) -> None:
        self.observations = observations
        self.size = len(observations.row)
        grouped = defaultdict(list)
        for term in observations.terms:
            if term.at.size:
                grouped[term.phase, term.quantity, term.order].append(term)
        self._groups = [_Group(terms) for terms in grouped.values()]

    def misfit(self, phases: PhaseSet) -> Array:
        """Return predicted minus observed."""
        misfit = -self.observations.observed
        for group in self._groups:
            np.add.at(misfit, group.at, group.evaluate(phases.by_key[group.phase])[0])
        return misfit

    def predict(self, phases: PhaseSet) -> Prediction:
        """Return the misfits, with the errors of P, T and composition carried into them."""
        seen = self.observations
        misfit, by_pressure, by_temperature = sums = np.zeros((3, self.size))
        variance = seen.error**2
        for group in self._groups:
            phase = phases.by_key[group.phase]
            np.add.at(sums.T, group.at, group.evaluate(phase).T)
            if isinstance(phase, Solution):
                for term in group.terms:
                    np.add.at(variance, term.at, _composition_variance(phase, term))
        by_temperature -= seen.observed_slope
        variance += (by_pressure * seen.P_error) ** 2 + (by_temperature * seen.T_error) ** 2
        return Prediction(misfit - seen.observed, np.sqrt(variance), by_pressure, by_temperature)

    def jacobian(self, phases: PhaseSet, columns: Columns, width: int) -> sparse.csr_array:
        """Return d(misfit)/d(parameter), built phase by phase."""
        rows, places = [np.zeros(0, int)], [np.zeros(0, int)]
        slopes: list[Array] = [np.zeros(0)]
        for group in self._groups:
            if free := columns.get(group.phase):
                rows.append(np.repeat(group.at, len(free)))
                places.append(np.tile(list(free.values()), len(group.at)))
                slopes.append(group.gradient(phases.by_key[group.phase], list(free)).ravel())
        entries = np.nan_to_num(np.concatenate(slopes), posinf=0, neginf=0)
        indices = (np.concatenate(rows), np.concatenate(places))
        return sparse.csr_array((entries, indices), shape=(self.size, width))


class _Group:
    """All the terms of one property of one phase."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms, self.phase, self.quantity = terms, terms[0].phase, terms[0].quantity
        self.at = np.concatenate([term.at for term in terms])
        self.coefficient = np.concatenate([term.coefficient for term in terms])
        self.P = np.concatenate([term.P for term in terms])
        self.T = np.concatenate([term.T for term in terms])
        fractions = [term.x for term in terms if term.x is not None]
        self.x = np.concatenate(fractions) if fractions else np.zeros(0)
        sizes = [term.at.size for term in terms]
        self._follows = np.repeat([[c in term.follows for term in terms] for c in "PT"], sizes, 1)
        self._last: tuple[object, Array] | None = None

    def evaluate(self, phase: Phase | Solution) -> Array:
        """Return the terms and their slopes by P and by T; kept while the phase is unchanged."""
        state = [phase.values, *(parent.values for end in phase.ends for parent, _ in end.parents)]
        if self._last is None or self._last[0] != state:
            steps = np.array([1e-3 * self.P + 100, 2e-4 * self.T])
            P = np.concatenate([self.P, self.P + steps[0], self.P])
            T = np.concatenate([self.T, self.T, self.T + steps[1]])
            if isinstance(phase, Solution):
                partials = phase.mixing(self.quantity, P, T, np.tile(self.x, (3, 1)))
                values = (partials.reshape(3, *self.x.shape) * self.coefficient).sum(axis=-1)
            else:
                values = self._held(phase).evaluate(self.quantity, P, T)
                values = values.reshape(3, -1) * self.coefficient
            values[1:] = np.where(self._follows, (values[1:] - values[0]) / steps, 0)
            self._last = (state, values)
        return self._last[1]

    def gradient(self, phase: Phase | Solution, names: Sequence[str]) -> Array:
        if isinstance(phase, Solution):
            slopes = phase.gradient(self.quantity, self.P, self.T, self.x, names)
            return (slopes * self.coefficient[..., None]).sum(axis=-2)
        slopes = self._held(phase).gradient(self.quantity, self.P, self.T, names)
        return slopes * self.coefficient[:, None]

    def _held(self, phase: Phase) -> Phase:
        order = self.terms[0].order
        return phase if order is None else replace(phase, order=order)


def _composition_variance(solution: Solution, term: Term) -> Array | float:
    if term.x is None or not term.x_errors:
        return 0.0
    share = 1e-3  # of each error, for a derivative that stays inside the range of x
    trials = np.array([term.x, *(term.x + share * shift for shift in term.x_errors)])
    values = (solution.mixing(term.quantity, term.P, term.T, trials) * term.coefficient).sum(-1)
    return (((values[1:] - values[0]) / share) ** 2).sum(axis=0)
