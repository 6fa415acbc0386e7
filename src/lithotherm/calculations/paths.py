"""Follow one bulk composition along a path: density on a geotherm, and isentropes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.calculations.sensitivity import slope_gradients
from lithotherm.core.constants import Array
from lithotherm.core.numerics import bracketed_roots
from lithotherm.dataset import Dataset
from lithotherm.solver import States, minimise

_PRESSURE_STEP, _TEMPERATURE_STEP = 1e5, 0.05
_REACH = (0.6, 1.4)  # an isentrope is sought between these multiples of its first temperature
_ENTROPY = 1e-8  # relative; the noise of numerical derivatives is below this


@dataclass(frozen=True)
class Rock:
    """A bulk, in moles by formula, and the phases that it may take. P is in Pa and T in K."""

    dataset: Dataset
    bulk: Mapping[str, float]
    only: Sequence[str] | None = None
    without: Sequence[str] = ()

    def states(self, P: ArrayLike, T: ArrayLike) -> States:
        """Return the minimum of G at each point."""
        phases = self.dataset.determined_phases()
        return minimise(phases, self.bulk, P, T, only=self.only, without=self.without)

    def density_error(self, states: States) -> Array:
        """Return one standard deviation of the density, in kg/m3, shifts of reactions included."""
        uncertainty, P = self.dataset.uncertainty, states.P + _PRESSURE_STEP
        volume = slope_gradients(
            lambda d: self.states(P + d, states.T), _PRESSURE_STEP, uncertainty
        )
        return states.density() * uncertainty.error(*volume) / states.total("volume")

    def isentrope(self, start: tuple[float, float], P: Array) -> tuple[States, Array]:
        """Return the states that have the entropy of `start`, (P, T), and the error of their T.

        A point whose entropy cannot be matched is left out.
        """
        entropy = self.states(*start).total("entropy")

        def excess(P: Array, T: Array) -> Array:
            relative = self.states(P, T).total("entropy") / entropy - 1
            return np.where(np.abs(relative) < _ENTROPY, 0, relative)

        low, high = (np.full(len(P), start[1] * factor) for factor in _REACH)
        below, above = excess(P, low), excess(P, high)
        ok = (below < 0) & (above > 0)
        P = P[ok]
        T = bracketed_roots(lambda T: excess(P, T), (low[ok], below[ok]), (high[ok], above[ok]))

        uncertainty, step = self.dataset.uncertainty, _TEMPERATURE_STEP
        here = slope_gradients(lambda d: self.states(P, T + d), step, uncertainty)
        there = slope_gradients(lambda d: self.states(start[0], start[1] - d), step, uncertainty)
        warming = (excess(P, T + step) - excess(P, T - step)) * entropy / (2 * step)
        return self.states(P, T), uncertainty.error(*here, *there) / warming
