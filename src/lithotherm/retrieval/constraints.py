"""The config's constraints, as rows that are linear in the free parameters."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from lithotherm.core.constants import Array
from lithotherm.phases import Phase, PhaseSet
from lithotherm.retrieval.prediction import Columns
from lithotherm.retrieval.settings import Fit

SOURCE = "a constraint in the config"
_ERROR = 1e-5  # of the parameters' scale


class Constraints:
    """Each row says that some parameters add up to a total, within `sigma`."""

    def __init__(self, fit: Fit, phases: PhaseSet, columns: Columns, scales: Array) -> None:
        rows, totals = [], []
        for key, names, total in _sums(fit, phases):
            free, values = columns.get(key, {}), phases.by_key[key].values
            if places := [free[name] for name in names if name in free]:
                rows.append(np.bincount(places, minlength=len(scales)))
                totals.append(total - sum(values.get(n, 0) for n in names if n not in free))
        self.jacobian = sparse.csr_array(np.reshape(rows, (len(rows), len(scales))), dtype=float)
        self.sigma = _ERROR * self.jacobian @ scales
        self._totals = np.array(totals)

    def misfit(self, values: Array) -> Array:
        """Return each sum less its total, at these values of the free parameters."""
        return self.jacobian @ values - self._totals


def _sums(fit: Fit, phases: PhaseSet) -> Iterator[tuple[str, list[str], float]]:
    """Yield (phase key, parameters, total) for each sum that the config holds fixed."""
    for constraint in fit.constraints:
        for phase in filter(None, map(phases.find, constraint.phases)):
            atoms = phase.atoms if constraint.per_atom and isinstance(phase, Phase) else 1
            yield phase.key, constraint.sum, constraint.total * atoms
