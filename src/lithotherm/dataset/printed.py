"""Find a printed set for a project."""

from pathlib import Path

from lithotherm.core import resources
from lithotherm.dataset import Dataset, store


def load_printed(name: str, root: str | Path) -> Dataset:
    """Return a project's own copy of a printed set, or else the one that is shipped."""
    own = Path(root) / resources.PRINTED_SETS.relative_to(resources.PROJECT) / name
    return store.load(own if own.is_dir() else name)
