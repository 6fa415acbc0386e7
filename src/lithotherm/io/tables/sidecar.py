"""`<file>.columns.yaml`: how to read a table that was made for another purpose."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from pydantic import ConfigDict, PrivateAttr

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.settings import Settings
from lithotherm.io.tables import finding
from lithotherm.io.yaml_file import Document, read_yaml


class Sidecar(Settings):
    """A column is named by its header, or by its position from 1."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    rename: dict[str, str] = {}
    ignore: Literal["others"] | list[str] = []  # others: all that are not renamed
    constants: dict[str, bool | str] = {}
    ignore_lines: list[int] = []
    ignore_sheets: list[str] = []
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    _source: Document = PrivateAttr(default_factory=Document)

    @classmethod
    def of(cls, path: Path, name: str) -> Sidecar:
        """Return the sidecar of a table, which faults call `name`; an empty one if it has none."""
        if not finding.sidecar_of(path).exists():
            return cls()
        faults: list[Fault] = []
        document = read_yaml(finding.sidecar_of(path), name + finding.SIDECAR, faults)
        if faults:
            raise InputError(faults)
        sidecar = document.validate(cls)
        sidecar._source = document
        return sidecar

    @property
    def ignored(self) -> list[str]:
        return [] if self.ignore == "others" else self.ignore

    @property
    def headers(self) -> list[str]:
        """The headers that it expects in the table."""
        return [name for name in (*self.rename, *self.ignored) if not name.isdecimal()]

    @property
    def by_position(self) -> bool:
        """True if it names every column that is read, so that the table needs no header."""
        return self.ignore == "others" and not self.headers

    def apply(self, header: list[str]) -> list[str | None]:
        """Return the new header, with None for each column to ignore."""
        new: list[str | None] = [None if self.ignore == "others" else cell for cell in header]
        changes = [(("rename", old), old, name) for old, name in self.rename.items()]
        faults = []
        for keys, old, name in [*changes, *((("ignore",), old, None) for old in self.ignored)]:
            found = _positions(old, header)
            if not found:
                message = f'The table has no column "{old}". Its columns are {", ".join(header)}.'
                faults.append(self._source.fault(keys, message))
            elif len(found) > 1 and name:
                message = f'Several columns are called "{old}". Give its position from 1 instead.'
                faults.append(self._source.fault(keys, message))
            for at in found:
                new[at] = name
        if faults:
            raise InputError(faults)
        return new


def _positions(column: str, header: list[str]) -> list[int]:
    if column.isdecimal():
        return [at for at in range(len(header)) if str(at + 1) == column]
    exact = [at for at, cell in enumerate(header) if cell == column]
    return exact or [at for at, cell in enumerate(header) if names.key(cell) == names.key(column)]
