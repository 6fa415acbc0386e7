"""Turn depths into pressures and temperatures."""

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core.constants import Array
from lithotherm.core.errors import InputError
from lithotherm.diagrams.kinds._minimised import Profile


def at_depth(profile: Profile, column: str, depth_km: ArrayLike) -> Array:
    """Return a column of a profile at depths within its span."""
    depth = np.asarray(depth_km, dtype=float)
    top, bottom = profile.depth_km[0], profile.depth_km[-1]
    if depth.min() < top or depth.max() > bottom:
        asked = f"{depth.min():g}-{depth.max():g} km"
        raise InputError(f"{profile.name} spans {top:g}-{bottom:g} km, not {asked}. Extend it.")
    return np.interp(depth, profile.depth_km, getattr(profile, column))
