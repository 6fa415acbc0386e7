"""Which files of a folder are tables."""

import os
from collections.abc import Iterable
from pathlib import Path

TEXT = (".csv", ".tsv", ".txt", ".dat")
WORKBOOKS = (".xlsx", ".xlsm")
# Listed so that they are refused by name, and not passed over in silence.
UNREADABLE = (".xls", ".xlsb", ".ods", ".numbers")
SIDECAR = ".columns.yaml"


def table_files(paths: Iterable[str | Path]) -> list[Path]:
    """Return the given files and the tables under the given folders, each once.

    Hidden files and folders, the lock files of spreadsheet programs and READMEs are left out.
    """
    found: list[Path] = []
    for path in map(Path, paths):
        found += sorted(_tables_under(path), key=Path.as_posix) if path.is_dir() else [path]
    return list(dict.fromkeys(found))


def sidecar_of(table: Path) -> Path:
    """Return the path of the file that may describe a table's columns."""
    return table.with_name(table.name + SIDECAR)


def label(path: Path, root: str | Path | None) -> str:
    """Return a path as people should see it: relative to the project, if it lies within."""
    full, base = (Path(os.path.normpath(Path(p).absolute())) for p in (path, root or "."))
    return (full.relative_to(base) if full.is_relative_to(base) else path).as_posix()


def _tables_under(folder: Path) -> Iterable[Path]:
    for path in folder.rglob("*"):
        hidden = any(p.startswith((".", "~$", "__MACOSX")) for p in path.relative_to(folder).parts)
        is_table = path.suffix.lower() in TEXT + WORKBOOKS + UNREADABLE and not path.is_dir()
        if is_table and not hidden and not path.name.lower().startswith(("readme", "licen")):
            yield path
