"""Equations of state of pure phases, in `pure`, and excess terms of solutions, in `excess`.

A file `pure/<family>/<name>.py` that defines `MODEL` is the model `<name>`, and so is one directly
in this folder. Files that start with an underscore hold what several models share.
"""

import pkgutil
from functools import cache

from lithotherm.core import plugins
from lithotherm.models import pure
from lithotherm.models.base import Model


def available() -> tuple[str, ...]:
    """Return the names of all models of pure phases."""
    return tuple(sorted(_packages()))


def get(name: str) -> Model:
    """Return the model of one of the `available` names."""
    return plugins.module(_packages()[name], name).MODEL


@cache
def _packages() -> dict[str, str]:
    found = pkgutil.iter_modules(pure.__path__, f"{pure.__name__}.")
    packages = [__name__, *(family.name for family in found if family.ispkg)]
    return {name: package for package in packages for name in plugins.names(package)}
