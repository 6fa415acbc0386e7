"""Read config.yaml, whose schema is put together from those of the packages."""

import importlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import create_model

from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import finding
from lithotherm.io.yaml_file import Document, read_yaml
from lithotherm.retrieval.settings import Config

# Each defines `SECTION`, a type, and `DEFAULT`. They are named and not imported, so that the code
# of these packages stays out of the fingerprints of jobs that only read the config.
_SECTIONS = {
    "consistency": "consistency.settings",
    "diagrams": "diagrams.settings",
    "exports": "exports._settings",
    "helgeson": "report.settings",
    "sampling": "retrieval.sampling.settings",
}


def load_config(path: str | Path = "config.yaml") -> Config:
    """Read a config and the files that it includes, or raise InputError with all their faults."""
    path = Path(path)
    faults: list[Fault] = []
    document = read_yaml(path, finding.label(path, None), faults)
    complete = True
    for file in dict.fromkeys(_included(document, path, faults)):
        try:
            faults += document.merge(read_yaml(file, finding.label(file, None), faults))
        except InputError as error:
            faults, complete = faults + error.faults, False
    try:
        config = document.validate(_schema())
    except InputError as error:  # with a file unread, keys would seem to be missing
        raise InputError(faults + error.faults * complete) from None
    if faults:
        raise InputError(faults)
    config._source = document
    return config


def _included(document: Document, path: Path, faults: list[Fault]) -> Iterator[Path]:
    patterns = document.data.get("include")
    for at, pattern in enumerate(patterns if isinstance(patterns, list) else []):
        try:
            files = sorted(path.parent.glob(str(pattern)))
        except (ValueError, NotImplementedError, IndexError, OSError):
            message = "Give a pattern relative to this file, such as config/*.yaml."
            faults.append(document.fault(("include", at), message))
            continue
        if not files and "*" not in str(pattern):
            faults.append(document.fault(("include", at), f'There is no file "{pattern}".'))
        yield from (file for file in files if file != path and not file.name.startswith("."))


@cache
def _schema() -> type[Config]:
    modules = {
        key: importlib.import_module(f"lithotherm.{name}") for key, name in _SECTIONS.items()
    }
    sections: dict[str, Any] = {name: (m.SECTION, m.DEFAULT) for name, m in modules.items()}
    return create_model("Config", __base__=Config, **sections)
