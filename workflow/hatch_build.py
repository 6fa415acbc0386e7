"""Put a copy of the project into the wheel, for `lithotherm init` and `lithotherm.load`."""

import runpy
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ProjectHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if version == "editable":  # the checkout is the project
            return
        root = Path(self.root)
        for part in runpy.run_path(str(root / "src/lithotherm/core/resources.py"))["PROJECT_PARTS"]:
            for path in root.glob(part):
                target = f"lithotherm/_project/{path.relative_to(root).as_posix()}"
                build_data["force_include"][str(path)] = target
