"""Maximise the posterior: solve the linear problem, move there, and linearise again."""

from __future__ import annotations

import logging
from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.retrieval.linear import Point
from lithotherm.retrieval.linearisation import Linearisation
from lithotherm.retrieval.problem import Problem

_LOG = logging.getLogger(__name__)
_MOST_ROUNDS = 120
_GAIN = 1e-4  # in the cost; a move of 0.014 sigma in one parameter gains this much
_STALLED_GAIN = 1.0  # what may be left where a kink or a jump in a model bars further steps


@dataclass(frozen=True)
class Optimum:
    """The last linearisation, and the offsets that go with its values."""

    about: Linearisation
    point: Point
    converged: bool


def maximise(problem: Problem, start: Array | None = None) -> Optimum:
    """Find the maximum, from the phase files' values or from others that are already near it.

    A step that raises the true cost is shortened by Levenberg and Marquardt's damping, from which
    enthalpies are exempt. Each round takes its errors from the current phases, until the gains
    are small and stop shrinking: a run beside a transition can make its error flip for ever.

    A step is judged with the compositions held that a kind solves for. If the cost has risen once
    they follow, and the next step turns back, that and later steps go half as far.
    """
    about = problem.linearise(problem.values_in(problem.start) if start is None else start)
    here, damping, last_gain, frozen = about.linear.origin(), 0.0, np.inf, False
    curved = np.array([free.role != "enthalpy" for free in problem.free], dtype=bool)
    stride, last_cost, last_step = 1.0, np.inf, here.step
    for number in range(_MOST_ROUNDS):
        linear = about.linear
        cost = linear.cost(here)
        hessian_diagonal = linear.jacobian.power(2).sum(axis=0) + linear.prior_precision
        damping_scale = curved * np.sqrt(hessian_diagonal)
        promised = None
        for _ in range(14):
            damped = linear.damped(damping * damping_scale) if damping else linear
            afar = number == 0 and start is None
            point = damped.solve_from_afar() if afar else damped.solve(here, _GAIN / 100)
            expected = cost - linear.cost(point)
            promised = expected if promised is None else promised
            values = about.values + point.step * problem.scales
            shared = linear.offset_matrix @ point.offsets.ravel()
            gain = cost - linear.cost(point, problem.exact_z(about, values) + shared)
            if gain > 0.05 * expected or expected < _GAIN:
                break
            damping = max(10 * damping, 1e-2)
        _LOG.info("round %d: cost %.4f, gain %.3g, damping %g", number, cost, gain, damping)
        if not gain >= _GAIN:
            settled = Point(here.step, linear.solve(here, _GAIN).offsets if afar else here.offsets)
            return Optimum(about, settled, promised is not None and promised < _STALLED_GAIN)
        if gain > 0.6 * expected:
            damping = damping / 10 if damping > 1e-3 else 0.0
        frozen, last_gain = frozen or 0.7 * last_gain < gain < 2 * _STALLED_GAIN, gain
        if cost > last_cost + _STALLED_GAIN and point.step @ last_step < 0:
            stride /= 2
        last_cost, last_step = cost, point.step
        if stride < 1 and not frozen:
            point = Point(stride * point.step, (1 - stride) * here.offsets + stride * point.offsets)
            values = about.values + point.step * problem.scales
        about = problem.linearise(values, about if frozen else None)
        here = Point(here.step, point.offsets)
    return Optimum(about, here, gain < _STALLED_GAIN / 100)
