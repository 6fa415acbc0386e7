"""The relative sizes of a solution's components."""

import re
from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess.base import EndMember

_SIZE = Parameter("1", 1.0, required=False, lower=0)


def parameter(name: str) -> Parameter | None:
    """Describe size1, size2 and so on."""
    return _SIZE if re.fullmatch(r"size[1-9]", name) else None


def problems(p: Parameters, components: int) -> list[tuple[str, str]]:
    """Return the fault of sizes that are given for some components only."""
    given = sorted(filter(parameter, p))
    if given and given != [f"size{i + 1}" for i in range(components)]:
        return [(given[0], f"Give size1 to size{components}, or no size to use the volumes.")]
    return []


def sizes(P: Array, T: Array, p: Parameters, ends: Sequence[EndMember]) -> Array:
    """Return the given sizes, or else the end-members' volumes, on a last axis."""
    if "size1" in p:
        return np.array([p[f"size{i + 1}"] for i in range(len(ends))])
    return np.stack([end.evaluate("volume", P, T) for end in ends], axis=-1)
