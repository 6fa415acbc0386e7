"""The posterior of a linear problem, in coordinates that suit a Hamiltonian sampler.

The parameters and offsets are whitened by the fit's own Gaussian posterior, which changes the
speed of sampling but not its result. Bounds are flat walls in these coordinates. So is an
inequality that is far sharper than the posterior is wide, which no step size could follow: its
likelihood L(z) is the chance that z lies below a limit of density -L', and that limit is sampled.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from lithotherm.core.constants import Array
from lithotherm.retrieval.covariance import match_moments
from lithotherm.retrieval.likelihood import hazard, plain_cost
from lithotherm.retrieval.linear import LinearProblem

_SHARP = 5.0  # the posterior error of an inequality, in its own, from which it is a wall
_OUT_OF_REACH = 30.0  # posterior errors


class Density:
    """A position holds the whitened parameters, the whitened offsets and the walls' limits.

    It is allowed where `normals` @ position <= `distances`.
    """

    def __init__(self, problem: LinearProblem) -> None:
        self._problem, self._optimum = problem, problem.solve(tolerance=1e-5)
        gaussian = match_moments(problem, self._optimum)
        normal, self._mean = gaussian.normal, gaussian.mean
        self._root, self._response = normal.root, normal.response
        self._active = np.flatnonzero(abs(problem.offset_matrix).sum(axis=0))
        self._offset_root = normal.offset_root[:, self._active]
        self._splits = np.cumsum([len(self._root), len(self._active)])

        spread, z = np.sqrt(normal.variances()), problem.z(self._mean)
        is_wall = problem.likelihood.one_sided & (spread > _SHARP) & (z > -_OUT_OF_REACH * spread)
        self._smooth, self._walls = problem.keep(~is_wall), problem.keep(is_wall)
        smooth = sparse.hstack([self._smooth.jacobian, self._smooth.offset_matrix], format="csr")
        self._slopes, self._slopes_back = smooth, smooth.T.tocsr()
        self._response_back = self._response.T.tocsr()
        self._offset_root_back = self._offset_root.T.tocsr()

        by_step = normal.effective_jacobian(self._walls) @ self._root
        by_offsets = (self._walls.offset_matrix @ self._offset_root).toarray()
        walls = np.hstack([by_step, by_offsets, -np.eye(is_wall.sum())])
        bounds = np.vstack([self._root, -self._root])
        room = np.r_[problem.upper - self._mean.step, self._mean.step - problem.lower]
        near = room < _OUT_OF_REACH * np.linalg.norm(bounds, axis=1)
        bounds = np.pad(bounds[near], ((0, 0), (0, walls.shape[1] - len(self._root))))
        self.normals = np.vstack([walls, bounds])
        self.distances = np.r_[-z[is_wall], room[near]]

    def step(self, position: Array) -> Array:
        """Return the change of the parameters, in units of their scales."""
        return self._mean.step + self._root @ position[: len(self._root)]

    def slope_and_cost(self, position: Array) -> tuple[Array, float]:
        """Return the gradient of minus the log density, and its value."""
        problem, likelihood = self._problem, self._smooth.likelihood
        own, shared, limits = np.split(position, self._splits)
        change = self._root @ own
        step = self._mean.step + change
        offsets = self._mean.offsets.ravel() + self._offset_root @ shared - self._response @ change
        z = self._smooth.z0 + self._slopes @ np.concatenate([step, offsets])
        pull = problem.prior_precision * (step - problem.prior_mean)
        cost = (
            likelihood.cost(z).sum() + (pull @ (step - problem.prior_mean) + offsets @ offsets) / 2
        )
        by_step, by_offsets = np.split(self._slopes_back @ likelihood.derivatives(z)[0], [len(own)])
        by_offsets += offsets
        by_own = (by_step + pull - self._response_back @ by_offsets) @ self._root
        by_limits, of_limits = self._limits(limits) if limits.size else (limits, 0.0)
        slope = np.concatenate([by_own, self._offset_root_back @ by_offsets, by_limits])
        return slope, float(cost + of_limits)

    def start(self, random: np.random.Generator) -> Array:
        """Return a draw from the Gaussian, moved towards the optimum until it is allowed."""
        change = self._optimum.step - self._mean.step
        shared = (self._optimum.offsets - self._mean.offsets).ravel() + self._response @ change
        offset_root = self._offset_root[self._active].tocsc()
        best = np.concatenate(
            [
                np.linalg.solve(self._root, change),
                spsolve(offset_root, shared[self._active]) if self._active.size else [],
                np.maximum(self._walls.z(self._optimum) + 1, 0),
            ]
        )
        way = random.standard_normal(best.size) - best
        way[self._splits[1] :] = 0
        return best + min(1.0, 0.9 * self.first_wall(best, way)[1]) * way

    def first_wall(self, position: Array, velocity: Array) -> tuple[int, float]:
        """Return which wall a straight path meets first, and when; infinity if it meets none."""
        speeds = self.normals @ velocity
        ahead = np.flatnonzero(speeds > 0)
        if not ahead.size:
            return -1, np.inf
        times = np.maximum(self.distances - self.normals @ position, 0)[ahead] / speeds[ahead]
        return int(ahead[times.argmin()]), float(times.min())

    def _limits(self, limits: Array) -> tuple[Array, float]:
        """Return the slope and value of -ln(-L'), which is the cost less the log of its slope."""
        likelihood = self._walls.likelihood
        weight, rate = likelihood.weight(limits), hazard(limits)
        # Beyond the threshold, the weight is inversely proportional to the plain cost.
        fading = np.where(weight < 1, rate / plain_cost(limits, likelihood.one_sided), 0)
        slope = weight * rate - (rate - limits) + fading
        return slope, (likelihood.cost(limits) - np.log(weight * rate)).sum()
