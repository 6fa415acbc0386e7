"""Excess terms of solutions, one file each: `<name>.py` defines `MODEL`, an `Excess`."""

from lithotherm.core import plugins
from lithotherm.models.excess.base import Excess


def available() -> tuple[str, ...]:
    """Return the names of all models of solutions."""
    return plugins.names(__name__)


def get(name: str) -> Excess:
    """Return the model of one of the `available` names."""
    return plugins.module(__name__, name).MODEL
