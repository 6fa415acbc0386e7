"""Warn users at their own line, above all of a phase that is outside its range."""

import inspect
import warnings
from collections.abc import Iterable

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.core.errors import RangeWarning
from lithotherm.phases.phase import Phase
from lithotherm.phases.solution import Solution

_INTERFACE = (__name__, "lithotherm.solver", "lithotherm.dataset")  # what users' calls pass through


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the caller's own line, so that Python shows it once for each such line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(_INTERFACE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def flag_range(phases: Iterable[Phase | Solution], P: Array, T: Array) -> None:
    """Warn of the phases whose range does not hold every point."""
    outside = [
        f"{phase.name} holds for {phase.limits}"
        for phase in phases
        if not (inside := phase.limits.contains(P, T)).all() and (~inside & ~np.isnan(P + T)).any()
    ]
    if outside:
        warn(f"Extrapolating: {'; '.join(outside)}.", RangeWarning)
