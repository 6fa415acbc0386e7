"""Find the lowest root of many functions at once."""

from collections.abc import Callable

import numpy as np

from lithotherm.core.constants import Array, IntArray

_TOLERANCE = 1e-11  # relative
_MOST_STEPS = 80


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
    roots[which] = refine(
        lambda x: function(x, which),
        (grid[cell], values[which, cell]),
        (grid[cell + 1], values[which, cell + 1]),
    )
    return roots, found


def refine(
    function: Callable[[Array], Array], one: tuple[Array, Array], other: tuple[Array, Array]
) -> Array:
    """Narrow brackets, each given as (x, f(x)) at both ends, by Anderson and Bjoerck's method."""
    (a, fa), (b, fb) = one, other
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            step = np.where(fb == fa, 0, fb * (a - b) / (fb - fa))
            if not (np.abs(step) > _TOLERANCE * np.abs(b)).any():
                return b + step
            c = b + step
            fc = function(c)
            crossed = (fc > 0) != (fb > 0)
            shrink = 1 - fc / fb
            a, fa = (
                np.where(crossed, b, a),
                np.where(crossed, fb, fa * np.where(shrink > 0, shrink, 0.5)),
            )
            b, fb = c, fc
    return b
