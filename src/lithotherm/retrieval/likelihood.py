"""The cost (minus the log likelihood) of a misfit z, in units of its error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, log_ndtr

from lithotherm.core.constants import Array, BoolArray


def hazard(z: Array) -> Array:
    """Return phi(z) / Phi(-z), without overflow on either side."""
    return np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))


def plain_cost(z: Array, one_sided: BoolArray) -> Array:
    """Return z^2 / 2 for a value, and -ln Phi(-z) for an inequality."""
    cost = z**2 / 2
    cost[one_sided] = -log_ndtr(-z[one_sided])
    return cost


@dataclass(frozen=True)
class Likelihood:
    """Gaussian values and probit inequalities, with heavy tails beyond a threshold.

    Past the cost L0 at `threshold`, a row's plain cost L grows only as a power of L: with
    `power` 1 nothing changes, 1/2 is Huber's convex rule, and 0 is L0 (1 + ln(L / L0)). The
    row's weight is then (L0 / L)^(1 - power). Priors have an infinite threshold.
    """

    one_sided: BoolArray
    threshold: Array
    power: float = 0.0

    def cost(self, z: Array) -> Array:
        plain = plain_cost(z, self.one_sided)
        far = self._is_far(z)
        knee = self._knee(far)
        ratio = plain[far] / knee
        growth = (ratio**self.power - 1) / self.power if self.power else np.log(ratio)
        plain[far] = knee * (1 + growth)
        return plain

    def weight(self, z: Array) -> Array:
        far = self._is_far(z)
        weight = np.ones(len(z))
        ratio = self._knee(far) / plain_cost(z[far], self.one_sided[far])
        weight[far] = ratio ** (1 - self.power)
        return weight

    def derivatives(self, z: Array) -> tuple[Array, Array]:
        """Return the cost's slope, and its curvature with the weights held fixed."""
        slope, curvature = z.copy(), np.ones(len(z))
        bound = z[self.one_sided]
        slope[self.one_sided] = rate = hazard(bound)
        curvature[self.one_sided] = np.clip(rate * (rate - bound), 0, 1)
        weight = self.weight(z)
        return weight * slope, weight * curvature

    def _is_far(self, z: Array) -> BoolArray:
        return np.where(self.one_sided, z, np.abs(z)) > self.threshold

    def _knee(self, far: BoolArray) -> Array:
        return plain_cost(self.threshold[far], self.one_sided[far])
