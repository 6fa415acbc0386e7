"""Write a dataset in other programs' formats.

A format is a module of this package with a `TITLE` and a function `write(export)`, which returns
the content of each file by its name.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from lithotherm.core import names, plugins
from lithotherm.core.errors import Fault, InputError
from lithotherm.io import files

if TYPE_CHECKING:
    from lithotherm.dataset import Dataset
    from lithotherm.exports.base import Export


class NothingToExportError(InputError):
    """A format can hold none of a dataset's phases."""


def available() -> tuple[str, ...]:
    """Return the names of the formats."""
    return plugins.names(__name__)


def title(name: str) -> str:
    """Return the name of a format's program, as people write it."""
    return plugins.module(__name__, name).TITLE


def export(dataset: Dataset, name: str, folder: str | Path, root: str | Path = ".") -> Export:
    """Write a format's files, and the table of its contents, into a folder.

    Other files in the folder stay. `root` is the project, whose studies are cited.
    """
    from lithotherm.exports.base import Export  # here, so that listing the formats stays light

    if name not in available():
        hint = names.suggestion(name, available()) or f" Give one of {', '.join(available())}."
        raise InputError(f'"{name}" is not a format.{hint}')
    result = Export(dataset, Path(root))
    written = plugins.module(__name__, name).write(result)
    if not result.entries:
        reasons = " ".join(dict.fromkeys(result.left_out.values()))
        raise NothingToExportError(f"{title(name)} can hold no phase of {dataset.name}. {reasons}")
    contents = files.spreadsheet_safe(result.contents())
    written[contents_file(name)] = contents.to_csv(index=False, lineterminator="\n")
    try:
        for file, content in written.items():
            result.paths.append(Path(folder, file))
            with files.atomic_file(result.paths[-1]) as draft:
                draft.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        message = f"It cannot be written to ({error.strerror}). Give another folder."
        raise InputError(Fault(message, str(folder))) from None
    return result


def contents_file(name: str) -> str:
    """Return the name of the file that says what became of each phase in a format."""
    return f"{name}_contents.csv"
