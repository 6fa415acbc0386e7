"""The kinds of diagram, a folder each.

`spec.py` defines `SPEC`, the kind's settings, and needs no Matplotlib: the Snakefile imports it.
`draw.py` defines `draw(spec, context)`, which returns a `Drawing` or yields several.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from lithotherm.core import plugins
from lithotherm.diagrams.spec import Diagram


def available() -> list[str]:
    """Return the names of the kinds."""
    return sorted(path.parent.name for path in Path(__file__).parent.glob("*/spec.py"))


def spec(kind: str) -> type[Diagram]:
    """Return the schema of a kind's settings."""
    return plugins.module(__name__, f"{kind}.spec").SPEC


def drawer(kind: str) -> Callable[..., Any]:
    """Return the function that draws a kind."""
    return plugins.module(__name__, f"{kind}.draw").draw
