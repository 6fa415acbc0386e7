"""Chains against quadrature, on posteriors of one or two parameters that are far from Gaussian."""

import numpy as np
import pytest
from scipy import sparse

from lithotherm.retrieval.likelihood import Likelihood
from lithotherm.retrieval.linear import LinearProblem
from lithotherm.retrieval.sampling.chain import run_chain
from lithotherm.retrieval.sampling.density import Density

LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])


def problem(rows, lower=(-np.inf, -np.inf)):
    """Each row is (z0, slopes, loading on the one offset, one_sided); priors are standard."""
    z0, slopes, loading, one_sided = map(np.array, zip(*rows, strict=True))
    return LinearProblem(
        z0.astype(float),
        sparse.csr_array(slopes.astype(float)),
        np.outer(loading, [1.0, 0, 0]),
        np.zeros(len(rows), dtype=int),
        1,
        Likelihood(one_sided, np.full(len(rows), 2.5)),
        np.zeros(2),
        np.ones(2),
        np.array(lower),
        np.full(2, np.inf),
    )


def quantiles_by_quadrature(linear, first, second):
    """Integrate over the offset and both parameters, on these grids."""
    a, b = np.meshgrid(first, second, indexing="ij")
    z = linear.z0 + np.stack([a, b], axis=-1) @ linear.jacobian.toarray().T
    likelihood = Likelihood(np.tile(linear.likelihood.one_sided, a.size), np.full(z.size, 2.5))
    density = 0
    for offset in np.linspace(-4, 4, 13):
        cost = likelihood.cost((z + offset * linear.loadings[:, 0]).ravel()).reshape(z.shape)
        density += np.exp(-cost.sum(axis=-1) - (a**2 + b**2 + offset**2) / 2)
    margins = (density.sum(axis=1), density.sum(axis=0))
    return [
        np.interp(LEVELS, (np.cumsum(margin) - margin / 2) / margin.sum(), grid)
        for margin, grid in zip(margins, (first, second), strict=True)
    ]


# The first parameter has only an upper limit, 200 times sharper than its prior; the second is
# measured twice, once by an outlier, and is cut by a bound.
ONE_SIDED = problem(
    [(-40, [200, 0], 1, True), (0, [0, 4], 0.5, False), (-6, [0, 4], 0, False)], (-np.inf, 0.0)
)
# A soft bracket on the sum of the two, and a measurement of their difference.
BRACKET = problem([(-3, [4, 4], 1, True), (-1, [-4, -4], 1, True), (0, [2, -2], 0, False)])


@pytest.mark.parametrize(
    ("linear", "first", "second"),
    [
        (ONE_SIDED, np.linspace(-4.5, 0.4, 1000), np.arange(0.01, 3, 0.02)),
        (BRACKET, np.linspace(-3, 3, 120), np.linspace(-3, 3, 120)),
    ],
    ids=["one-sided", "bracket"],
)
def test_quantiles_of_the_draws_match_quadrature(linear, first, second):
    steps, record = run_chain(linear, seed=0, chain=0, draws=2500, warm_up=100)
    assert not record["diverged"].any()
    assert (steps >= linear.lower).all()
    for draws, expected in zip(
        steps.T, quantiles_by_quadrature(linear, first, second), strict=True
    ):
        below = (draws[:, None] < expected).mean(axis=0)
        # Three and a half standard errors of a share, if a quarter of the draws are effective.
        assert (abs(below - LEVELS) < 3.5 * np.sqrt(LEVELS * (1 - LEVELS) / 625)).all(), below


@pytest.mark.parametrize("limit", [-1.0, 1.5, 6.0])
def test_the_gradient_is_that_of_the_cost_on_both_sides_of_the_heavy_tail(limit):
    density = Density(ONE_SIDED)
    position = np.array([0.3, -0.4, 0.8, limit])
    costs = [
        [density.slope_and_cost(position + s * h)[1] for s in (1, -1)] for h in 1e-6 * np.eye(4)
    ]
    expected = -np.diff(costs).ravel() / 2e-6
    np.testing.assert_allclose(density.slope_and_cost(position)[0], expected, rtol=1e-5, atol=1e-7)


def test_each_seed_and_chain_has_its_own_draws():
    def draws(seed, chain):
        return run_chain(BRACKET, seed, chain, draws=20, warm_up=20)[0].tobytes()

    assert draws(0, 1) == draws(0, 1)
    assert len({draws(0, 0), draws(0, 1), draws(1, 0)}) == 3
