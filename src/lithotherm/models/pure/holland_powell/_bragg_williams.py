"""The Bragg-Williams term of Holland and Powell (1996), as their 2011 dataset uses it.

One atom orders between one site and n others. Against the fully ordered crystal (Q = 1),

    G = (1 - Q) (bw_H + P bw_V) + Q (1 - Q) (bw_W + P bw_WV) - T bw_factor S_configurational(Q),

and Q takes the value between 0 and 1 that makes G least. With z the logarithm of the sites'
distribution coefficient, exp(z) = 1 + (n + 1)^2 Q / (n (1 - Q)^2), G is stationary where
z = field + coupling Q. Solving for z keeps Newton's method well behaved as Q nears 1.
"""

from functools import cache

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters

PARAMETERS = {
    "bw_H": Parameter("J/mol", 1e4, "ordering", required=False, lower=0),
    "bw_V": Parameter("m3/mol", 1e-6, "ordering", required=False),
    "bw_W": Parameter("J/mol", 1e4, "ordering", required=False, lower=0),
    "bw_WV": Parameter("m3/mol", 1e-6, "ordering", required=False),
    "bw_n": Parameter("1", 1, required=False, lower=1),
    "bw_factor": Parameter("1", 1, "ordering", required=False, lower=1e-3),
}
_FULL_ORDER = 70.0  # the z at which 1 - Q reaches the precision of a float
_TOLERANCE = 1e-7  # of the last Newton step in z
_MAX_STEPS = 60


class BraggWilliams:
    """What disorder adds to each property at given P (Pa) and T (K), in SI."""

    def __init__(self, P: Array, T: Array, p: Parameters) -> None:
        self.p, self.T, self.n = p, T, p["bw_n"]
        self.H, self.W = p["bw_H"] + p["bw_V"] * P, p["bw_W"] + p["bw_WV"] * P
        self.k = R * p["bw_factor"] * self.n / (self.n + 1)
        self.coupling = 2 / self.k * self.W / T
        self.symmetric = _is_symmetric(p)
        if "order" in p:
            self.Q = np.full(np.shape(self.coupling), p["order"])
        elif self.symmetric:
            self.Q = np.sqrt(np.interp(self.coupling, *_symmetric_curve()))
        else:
            self.Q = _stable_order((self.H - self.W) / (self.k * T), self.coupling, self.n)

    def gibbs(self) -> Array:
        return (1 - self.Q) * (self.H + self.Q * self.W) - self.T * self.entropy()

    def entropy(self) -> Array:
        if self.symmetric:
            return -4 * self.k * _mixing(0.5 - 0.5 * self.Q)
        return R * self.p["bw_factor"] * _configurational(self.Q, self.n)

    def volume(self) -> Array:
        return (1 - self.Q) * (self.p["bw_V"] + self.p["bw_WV"] * self.Q)

    def heat_capacity(self) -> Array:
        z = np.log1p((self.n + 1) ** 2 / self.n * self.Q / (1 - self.Q) ** 2)
        rise = _order(z, self.n)[1]
        return np.where(self.Q == 0, 0, self.k * z * z * rise / (1 - self.coupling * rise))


def _is_symmetric(p: Parameters) -> bool:
    """Tell whether the sites are alike, so that Q depends on the coupling alone."""
    alike = (p["bw_n"] == 1) & (p["bw_H"] == p["bw_W"]) & (p["bw_V"] == p["bw_WV"])
    return alike is True


@cache
def _symmetric_curve() -> tuple[Array, Array]:
    """Tabulate coupling and Q^2 along Q = tanh(z / 4); interpolation is good to 1e-7."""
    z = _FULL_ORDER * np.linspace(0, 1, 16385)[1:] ** 2
    order = np.tanh(z / 4)
    return np.append(4.0, z / order), np.append(0.0, order**2)


def _mixing(x: Array) -> Array:
    rest = 1 - x
    return x * np.log(x) + rest * np.log(rest)


def _configurational(Q: Array, n: Array) -> Array:
    """Return the entropy of the sites, over R."""
    misplaced = (1 - Q) / (n + 1)
    return -_mixing(n * misplaced) - n * _mixing(misplaced)


def _order(z: Array, n: Array) -> tuple[Array, Array]:
    """Return Q and dQ/dz."""
    share = 4 * n / (n + 1) ** 2
    ratio = share * np.exp(z)
    root = np.sqrt(1 - share + ratio)
    disorder = 2 / (1 + root)
    return 1 - disorder, ratio * disorder * disorder / (4 * root)


def _stable_order(field: Array, coupling: Array, n: Array) -> Array:
    """Return the Q of least G. An ordered and a disordered minimum can coexist."""
    shape = np.broadcast_shapes(np.shape(field), np.shape(coupling))
    field, coupling, n = (np.broadcast_to(v, shape).ravel() for v in (field, coupling, n))
    order = _descend(field + coupling, field, field, coupling, n)
    rival = (order > 0.01) & ((field < 0) | ((n > 1) & (coupling < (n + 1) ** 2 / n)))
    if rival.any():
        field, coupling, n = field[rival], coupling[rival], n[rival]
        both = np.stack([order[rival], _descend(field, field + coupling, field, coupling, n)])
        energy = -both * (field + coupling / 2 * both) - (n + 1) / n * _configurational(both, n)
        order[rival] = np.where(energy[0] <= energy[1], both[0], both[1])
    return order.reshape(shape)


def _descend(start: Array, other_end: Array, field: Array, coupling: Array, n: Array) -> Array:
    """Return Q at the minimum nearest one end of z's range, or the other end's if it has none."""
    z = np.clip(start, 0, _FULL_ORDER)
    moving = np.arange(z.size)
    for _ in range(_MAX_STEPS):
        here, strength = z[moving], coupling[moving]
        order, rise = _order(here, n[moving])
        stiffness = 1 - strength * rise
        newton = here - (here - field[moving] - strength * order) / stiffness
        ahead = np.clip(np.where(stiffness <= 0, other_end[moving], newton), 0, _FULL_ORDER)
        # In a negative field, full disorder is a minimum at the end of the range.
        z[moving] = ahead = np.where((here == 0) & (field[moving] < 0), 0, ahead)
        moving = moving[np.abs(ahead - here) > _TOLERANCE]
        if not moving.size:
            break
    return _order(z, n)[0]
