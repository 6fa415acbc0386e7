"""Methods of retrieval, one file each: `<name>.py` defines `retrieve(problem) -> Dataset`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from lithotherm.core import plugins

if TYPE_CHECKING:
    from lithotherm.dataset import Dataset
    from lithotherm.retrieval.problem import Problem


def available() -> tuple[str, ...]:
    """Return the names of all methods."""
    return plugins.names(__name__)


def get(name: str) -> Callable[["Problem"], "Dataset"]:
    """Return the method of one of the `available` names."""
    return plugins.module(__name__, name).retrieve
