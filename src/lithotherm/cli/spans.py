"""Spans and lists of pressures or temperatures, as they are typed on the command line."""

import math
from collections.abc import Callable

from lithotherm.core.errors import InputError

Reader = Callable[[str], float]  # `quantities.pressure` or `quantities.temperature`
_MOST_STEPS = 100_000


def span(text: str, read: Reader) -> tuple[float, float]:
    """Return the ends of FROM:TO, or one value twice, in SI."""
    ends = [read(part) for part in text.split(":")]
    if len(ends) > 2 or not 0 <= ends[0] <= ends[-1] < math.inf:
        raise InputError(f'"{text}" is not a value, or FROM:TO rising, at or above zero.')
    return ends[0], ends[-1]


def steps(text: str, read: Reader) -> list[float]:
    """Return the values of a list such as 298.15K,400K:1000K:100K, in SI."""
    values = []
    for item in text.split(","):
        if ":" not in item:
            values.append(span(item, read)[0])
            continue
        if item.count(":") != 2:
            raise InputError(f'"{item}" is not FROM:TO:STEP, each with its unit.')
        ends, _, stride = item.rpartition(":")
        # A step in Celsius is a difference.
        (low, high), step = span(ends, read), read(stride.upper().replace("C", "K"))
        if not 0 < step < math.inf or (high - low) / step > _MOST_STEPS:
            raise InputError(f'"{item}" needs a step above zero, and at most {_MOST_STEPS} steps.')
        values += [low + i * step for i in range(math.floor((high - low) / step + 1e-9) + 1)]
    return values
