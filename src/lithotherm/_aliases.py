"""Names of modules that users' programs and their copies of the workflow's rules import."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MODULES = {
    "constants": "core.constants",
    "files": "io.files",
    "equilibrium.activity": "calculations.aqueous.activity",
    "equilibrium.aqueous": "calculations.aqueous.aqueous",
    "config.fits": "retrieval.settings",
    "config.sections.diagrams": "diagrams.settings",
    "planning.fingerprints": "workflow.fingerprints",
    "planning.index": "workflow.index",
    "planning.plan": "workflow.plan",
    "planning.stamps": "workflow.stamps",
}
_PACKAGES = {"config", "config.sections", "equilibrium", "planning"}


class _Aliases(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != "lithotherm" or not (name in _MODULES or name in _PACKAGES):
            return None
        return ModuleSpec(fullname, self, is_package=name in _PACKAGES)

    def exec_module(self, module: ModuleType) -> None:
        if real := _MODULES.get(module.__name__.partition(".")[2]):
            sys.modules[module.__name__] = importlib.import_module(f"lithotherm.{real}")


def install() -> None:
    """Let each alias import the very module for which it stands."""
    sys.meta_path.insert(0, _Aliases())
