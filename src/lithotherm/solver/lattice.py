"""Trial compositions that cover a solution."""

from functools import cache
from itertools import combinations, permutations
from math import comb

import numpy as np

from lithotherm.core.constants import Array, IntArray

_MOST_DIVISIONS = 80
_POINTS_PER_DIMENSION = 450
_CROWDING = 1.5  # above 1, points crowd toward the edges, where G curves most


@cache
def lattice(components: int) -> tuple[Array, IntArray]:
    """Return mole fractions, a row a point, and the row numbers of each point's neighbours."""
    if components == 1:
        return np.ones((1, 1)), np.zeros((1, 1), dtype=int)
    cuts = components - 1
    divisions = max(
        n
        for n in range(1, _MOST_DIVISIONS + 1)
        if comb(n + cuts, n) <= _POINTS_PER_DIMENSION * cuts
    )
    bars = np.array(list(combinations(range(divisions + cuts), cuts)))
    counts = np.diff(bars, prepend=-1, append=divisions + cuts) - 1
    row_of = {tuple(point): row for row, point in enumerate(counts.tolist())}
    unit = np.eye(components, dtype=int)
    neighbours = [
        [row_of.get(tuple(point), row) for row, point in enumerate((counts + to - away).tolist())]
        for to, away in permutations(unit, 2)
    ]
    weights = counts**_CROWDING
    return weights / weights.sum(axis=1, keepdims=True), np.array(neighbours).T
