"""Lattices of mole fractions, and the roots of many functions at once."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from lithotherm.core.constants import Array, IntArray

_ROOT_TOLERANCE = 1e-11  # relative; absolute for a root between -1 and 1
_MOST_STEPS = 80


@cache
def lattice(components: int, divisions: int) -> Array:
    """Return all mole fractions that are multiples of 1/divisions, a row a point.

    The rows are in lexicographic order. Callers share the array, so it is read-only.
    """
    if components < 1 or divisions < 1:
        raise ValueError(f"components and divisions must be 1 or more: {components}, {divisions}")
    places = divisions + components - 1
    bars = np.array(list(combinations(range(places), components - 1)), dtype=int)
    fractions = (np.diff(bars, prepend=-1, append=places) - 1) / divisions
    fractions.flags.writeable = False
    return fractions


def inner_lattice(components: int, divisions: int, margin: float = 0.2) -> Array:
    """Return `lattice` with each point moved off the edges, by a `margin` of one division."""
    points = lattice(components, divisions) + margin / divisions
    return points / points.sum(axis=1, keepdims=True)


def divisions_for(components: int, points: int) -> int:
    """Return the divisions of the finest lattice with at most so many points, and at least 1."""
    divisions = 1
    while components > 1 and comb(divisions + components, components - 1) <= points:
        divisions += 1
    return divisions


def bracketed_roots(
    function: Callable[[Array], Array], one: tuple[Array, Array], other: tuple[Array, Array]
) -> Array:
    """Return a root in each bracket, whose two ends are given as (x, f(x)).

    `function` takes an x for every bracket. The signs of f must differ between the ends, unless
    the ends coincide. A bracket in which f is found to be NaN gets NaN. The method is the false
    position of Anderson and Björck (1973).
    """
    (a, fa), (b, fb) = one, other
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            step = np.where(fb == fa, 0, fb * (a - b) / (fb - fa))
            c = b + step
            if not (np.abs(step) > _ROOT_TOLERANCE * np.maximum(np.abs(b), 1)).any():
                return c
            fc = function(c)
            crossed, shrink = (fc > 0) != (fb > 0), 1 - fc / fb
            a = np.where(crossed, b, a)
            fa = np.where(crossed, fb, fa * np.where(shrink > 0, shrink, 0.5))
            b, fb = c, fc
    return b


def lowest_roots(
    function: Callable[[Array, IntArray], Array], grid: Array, count: int
) -> tuple[Array, IntArray]:
    """Return the lowest root on `grid`'s span of each of `count` functions, and how many it has.

    `function(x, which)` evaluates the functions numbered `which`; its arguments broadcast.
    A function with no change of sign on the grid gets NaN.
    """
    values = function(grid, np.arange(count)[:, None])
    finite = np.isfinite(values)
    crossing = ((values[:, :-1] > 0) != (values[:, 1:] > 0)) & finite[:, :-1] & finite[:, 1:]
    found = crossing.sum(axis=1)
    which = np.flatnonzero(found)
    cell = crossing[which].argmax(axis=1)
    roots = np.full(count, np.nan)
    roots[which] = bracketed_roots(
        lambda x: function(x, which),
        (grid[cell], values[which, cell]),
        (grid[cell + 1], values[which, cell + 1]),
    )
    return roots, found
