"""The lattice of mole fractions, and the root finder."""

from itertools import product

import numpy as np
import pytest

from lithotherm.core.numerics import bracketed_roots, divisions_for, lattice, lowest_roots


@pytest.mark.parametrize(("components", "divisions"), [(1, 4), (2, 1), (2, 7), (3, 5), (5, 3)])
def test_a_lattice_holds_each_point_once_and_in_order(components, divisions):
    counts = [n for n in product(range(divisions + 1), repeat=components) if sum(n) == divisions]
    np.testing.assert_array_equal(lattice(components, divisions), np.array(counts) / divisions)


def test_a_caller_cannot_spoil_the_shared_lattice():
    with pytest.raises(ValueError, match="read-only"):
        lattice(3, 4)[0] = 0


@pytest.mark.parametrize(("components", "divisions"), [(0, 3), (3, 0)])
def test_an_empty_lattice_is_refused(components, divisions):
    with pytest.raises(ValueError, match="1 or more"):
        lattice(components, divisions)


@pytest.mark.parametrize(("components", "points"), [(2, 100), (3, 20), (3, 21), (6, 500)])
def test_the_divisions_are_the_most_that_the_budget_allows(components, points):
    divisions = divisions_for(components, points)
    assert len(lattice(components, divisions)) <= points < len(lattice(components, divisions + 1))


def test_the_corners_are_kept_whatever_the_budget():
    assert divisions_for(8, 3) == divisions_for(1, 100) == 1


def solve(function, low, high):
    low, high = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float))
    return bracketed_roots(function, (low, function(low)), (high, function(high)))


@pytest.mark.parametrize("order", [1, -1])
def test_roots_of_any_size_are_found_from_either_end(order):
    roots = np.array([[1e-2, 0.7], [1500, 2e10]])
    ends = [roots / 2, roots * 3][::order]
    # The tolerance is the finder's own: relative, but absolute below 1.
    found = solve(lambda x: x**3 - roots**3, *ends)
    np.testing.assert_allclose(found, roots, rtol=1e-11, atol=1e-11)


def test_a_root_at_zero_takes_few_steps():
    calls = []

    def function(x):
        calls.append(x)
        return np.expm1(x)

    assert solve(function, -1, 2) == pytest.approx(0, abs=1e-11)
    assert len(calls) < 15  # bisection needs 40


def test_a_root_at_an_end_and_a_closed_bracket_give_that_point():
    assert solve(lambda x: x - 1, [1, 0, 5], [2, 1, 5]).tolist() == [1, 1, 5]


def test_a_function_with_no_value_spoils_only_its_own_root():
    found = solve(lambda x: x**2 - [np.nan, 2], [0, 0], 3)
    np.testing.assert_allclose(found, [np.nan, 2**0.5], rtol=1e-11)


def test_the_lowest_of_several_roots_is_returned_with_their_number():
    levels = np.array([0.5, -0.5, 2])
    roots, counts = lowest_roots(lambda x, k: np.sin(x) - levels[k], np.linspace(0, 7, 30), 3)
    np.testing.assert_allclose(roots, [np.pi / 6, 7 * np.pi / 6, np.nan], rtol=1e-11)
    assert counts.tolist() == [3, 2, 0]
