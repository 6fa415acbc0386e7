"""An internally consistent thermodynamic dataset for minerals and melts.

The public interface is what this module exports and what docs/python.md describes. The
submodules are the workflow's own, and may change.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from lithotherm import _aliases
from lithotherm.core.errors import (
    InputError,
    RangeWarning,
    SeveralRootsWarning,
    UndeterminedWarning,
)

if TYPE_CHECKING:
    from lithotherm.dataset import Dataset

__version__ = "0.1.0"
__all__ = ["InputError", "RangeWarning", "SeveralRootsWarning", "UndeterminedWarning", "load"]

_aliases.install()


def load(source: str | os.PathLike[str] | None = None) -> Dataset:
    """Return the released dataset, a printed set such as "hp2011", or the dataset in a folder."""
    from lithotherm.dataset import store  # here, so that importing the package stays light

    return store.load(source)
