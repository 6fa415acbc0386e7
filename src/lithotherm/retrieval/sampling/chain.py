"""One chain of the No-U-Turn sampler, as mici implements it, with walls that reflect."""

from __future__ import annotations

from typing import Any

import mici
import numpy as np
import pandas as pd

from lithotherm.core.constants import Array
from lithotherm.retrieval.linear import LinearProblem
from lithotherm.retrieval.sampling.density import Density

_MOST_BOUNCES = 1000  # in one step
_TREE_DEPTH = 8  # a draw takes at most 2^8 steps


class _Reflecting(mici.systems.EuclideanMetricSystem):
    """A particle of unit mass. Reflection is reversible and keeps energy, so it adds no bias."""

    def __init__(self, density: Density) -> None:
        slope_and_cost = density.slope_and_cost
        super().__init__(lambda at: slope_and_cost(at)[1], grad_neg_log_dens=slope_and_cost)
        self._density = density

    def h2_flow(self, state: Any, dt: Any) -> None:
        position, velocity, left = state.pos, np.sign(dt) * state.mom, abs(dt)
        for _ in range(_MOST_BOUNCES):
            wall, time = self._density.first_wall(position, velocity)
            if time >= left:
                state.pos, state.mom = position + left * velocity, np.sign(dt) * velocity
                return
            position, left = position + time * velocity, left - time
            normal = self._density.normals[wall]
            velocity = velocity - 2 * (velocity @ normal) / (normal @ normal) * normal
        raise mici.errors.HamiltonianDivergenceError("The step is too long for the walls.")


def run_chain(
    problem: LinearProblem, seed: int, chain: int, draws: int, warm_up: int
) -> tuple[Array, pd.DataFrame]:
    """Return the steps of the parameters, a row a draw, and the sampler's record of each draw.

    They depend on `seed` and `chain` alone: each pair has its own stream of random numbers.
    """
    random = np.random.default_rng([seed, chain])
    density = Density(problem)
    system = _Reflecting(density)
    sampler = mici.samplers.DynamicMultinomialHMC(
        system, mici.integrators.LeapfrogIntegrator(system), random, max_tree_depth=_TREE_DEPTH
    )
    with np.errstate(all="ignore"):  # the search for a step size tries absurd ones
        _, traces, stats = sampler.sample_chains(
            warm_up,
            draws,
            [density.start(random)],
            trace_funcs=[lambda state: {"step": density.step(state.pos)}],
            display_progress=False,
        )
    record = {
        "step_size": stats["step_size"][0],
        "steps": stats["n_step"][0],
        "acceptance": stats["accept_stat"][0],
        "diverged": stats["diverging"][0],
    }
    return np.array(traces["step"][0]), pd.DataFrame(record)
