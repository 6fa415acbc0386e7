"""Compare what a reader finds in an export with the dataset."""

from functools import partial

import numpy as np
from exports.readers.programs import PyChnosz, Thermocalc

from lithotherm.core.constants import GPA, P_REF
from lithotherm.models.base import Range
from lithotherm.phases import Phase

# Shares of a phase's range. Only the ends lie on the grid that measured its error.
_SHARES = [
    (0, 0.02),
    (0, 0.613),
    (0.037, 0.291),
    (0.171, 0.93),
    (0.533, 0.477),
    (1, 0.1),
    (1, 0.97),
]
# Beyond this, the other programs may settle on a metastable order.
_ORDERING = Range(400, 1800, 0, 4 * GPA)
_THERMOCALC = Range(305, 2700)  # it refuses windows of temperature much beyond


def states(span):
    return [
        (
            max(P_REF, span.P_min + p * (span.P_max - span.P_min)),
            span.T_min + t * (span.T_max - span.T_min),
        )
        for p, t in _SHARES
    ]


def misses(export, reader, searches_order=False):
    """Return how far each phase's G, or G of mixing, lies beyond its stated error, in J/mol."""
    found, random = {}, np.random.default_rng(0)
    for key, entry in export.entries.items():
        phase, span = entry.phase, entry.span
        if searches_order and "bw_H" in phase.values:
            span &= _ORDERING
        if isinstance(reader, Thermocalc):
            span &= _THERMOCALC
        P, T = np.transpose(states(span)[:: 2 if isinstance(reader, Thermocalc) else 1])
        if isinstance(phase, Phase):
            ours = phase.evaluate("gibbs", P, T)
            P, T, ours = (values[np.isfinite(ours)] for values in (P, T, ours))
            theirs = _gibbs(reader, entry.name, P, T, ours)
        else:
            x = random.dirichlet(np.ones(len(phase.ends)), len(P))
            ours, mixing = phase.mixing_gibbs(P, T, x), partial(reader.mixing, entry.name)
            theirs = list(map(partial(mixing, export.members(phase)), P, T, x))
        found[key] = np.abs(theirs - ours).max() - entry.error
    return found


def _gibbs(reader, name, P, T, ours):
    if isinstance(reader, PyChnosz):
        return reader.gibbs(name, P, T)  # a call costs it as much for one state as for many
    hint = [ours] if isinstance(reader, Thermocalc) else []
    return list(map(partial(reader.gibbs, name), P, T, *hint))
