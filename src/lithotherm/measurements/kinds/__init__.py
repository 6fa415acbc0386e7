"""Kinds of measurement, one file each: `<name>.py` defines `KIND`."""

from lithotherm.core import plugins
from lithotherm.measurements.kinds.base import Kind


def available() -> tuple[str, ...]:
    """Return the names of all kinds."""
    return plugins.names(__name__)


def get(name: str) -> Kind:
    """Return the kind of one of the `available` names."""
    return plugins.module(__name__, name).KIND
