"""Find models, kinds, commands and stages by their file names."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType


@cache
def names(package: str) -> tuple[str, ...]:
    """Return the sorted names of a package's modules, but for `base` and private ones."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return tuple(
        sorted(m.name for m in found if not m.ispkg and m.name != "base" and m.name[0] != "_")
    )


def module(package: str, name: str) -> ModuleType:
    """Import one of the modules that `names` lists."""
    return importlib.import_module(f"{package}.{name}")
