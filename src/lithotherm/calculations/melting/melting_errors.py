"""The error that a dataset's covariance gives to a temperature of melting."""

from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.dataset.uncertainty import Uncertainty
from lithotherm.phases import Phase
from lithotherm.solver.melting import Part


def temperature_error(
    uncertainty: Uncertainty, parts: Sequence[Part], P: Array | float, T: Array
) -> Array:
    """Return one standard deviation of the T at which the parts' G adds up to 0, in K.

    Compositions that are in equilibrium change G only to second order, so they stay as they are.
    It is NaN for a dataset with no covariance.
    """
    if not uncertainty.labels:
        return np.full(len(T), np.nan)
    pressure = P + np.zeros(len(T))
    gradients = [
        uncertainty.gradient({part.phase: part.moles[:, 0]}, "gibbs", pressure, T)
        if isinstance(part.phase, Phase)
        else uncertainty.solution_gradient(part.phase, part.moles, "gibbs", pressure, T, part.x)
        for part in parts
    ]
    entropy = np.abs(sum(part.evaluate("entropy", pressure, T) for part in parts))
    return uncertainty.error(*gradients) / np.where(entropy > 0, entropy, np.nan)
