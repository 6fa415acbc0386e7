"""The order parameter of least G in the model of Gerya et al. (1998), eq. 22."""

from __future__ import annotations

import numpy as np

from lithotherm.core.constants import Array, IntArray
from lithotherm.core.numerics import bracketed_roots
from lithotherm.models.pure.gerya._gerya_surface import Surface

_FULL_ORDER = 40.0  # the z at which 1 - X is lost beside 1
_X_NODES = np.linspace(0.04, 0.96, 24)
_NODES = np.array([-_FULL_ORDER, -5, *np.log(_X_NODES / (1 - _X_NODES)), 5, _FULL_ORDER])
_BLOCK = 1024  # points solved together; more would not stay in the processor's cache


def stable_order(surface: Surface) -> Array:
    """Return z = ln(X / (1 - X)) at the global minimum of G; NaN where G has no value.

    dG/dX is sampled, every minimum that the samples enclose is refined, and the lowest is kept.
    """
    shape = np.broadcast_shapes(*map(np.shape, (surface.psi, surface.T, *surface.p.values())))

    def flat(value: Array) -> Array:
        return np.broadcast_to(value, shape).ravel()

    p = {name: flat(value) if np.ndim(value) else value for name, value in surface.p.items()}
    points, z = Surface(flat(surface.psi), flat(surface.T), p), np.full(shape, np.nan).ravel()
    for start in range(0, z.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        z[block] = _lowest_minimum(_part(points, block))
    return z.reshape(shape)


def _part(surface: Surface, at: slice | IntArray) -> Surface:
    p = {name: value[at] if np.ndim(value) else value for name, value in surface.p.items()}
    return Surface(surface.psi[at], surface.T[at], p)


def _lowest_minimum(surface: Surface) -> Array:
    force = surface.force(_NODES[:, None])
    # An end of the range of z counts as a minimum if G still falls there.
    wall = np.ones((1, force.shape[1]))
    force, nodes = np.vstack([-wall, force, wall]), np.pad(_NODES, 1, "edge")
    cell, point = np.nonzero((force[:-1] < 0) & (force[1:] >= 0))
    candidates = _part(surface, point)
    below, above = ((nodes[at], force[at, point]) for at in (cell, cell + 1))
    roots = bracketed_roots(candidates.force, below, above)
    highest_first = np.argsort(-candidates.energy(roots).gibbs)
    z = np.full(force.shape[1], np.nan)
    z[point[highest_first]] = roots[highest_first]  # of repeated points, the last one stays
    return z
