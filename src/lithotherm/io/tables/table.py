"""A table of text, with the place of each row in its file."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lithotherm.core import names
from lithotherm.core.errors import Fault
from lithotherm.io.tables import numbers


@dataclass
class Table:
    """A header, and rows of its width. `file` names the sheet too, if a workbook has several."""

    path: Path
    file: str
    header_line: int
    header: list[str]
    lines: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    delimiter: str = ""
    decimal: str | None = None  # the decimal mark, where it is declared

    @cached_property
    def marks(self) -> str:
        """The decimal marks in use."""
        found = self.decimal or numbers.decimal_marks(cell for row in self.rows for cell in row)
        # Semicolons are the habit of places where 1.234 is a thousand and more.
        return found or (",." if self.delimiter == ";" else "")

    def fault(self, message: str, line: int | None = None, column: str = "") -> Fault:
        """Return a fault in a row, or else in the header."""
        return Fault(message, self.file, line or self.header_line, column)

    def records(
        self, columns: Collection[str], required: Collection[str], faults: list[Fault]
    ) -> Iterator[tuple[int, dict[str, str]]]:
        """Yield each sound row of a table with a fixed set of text columns, and its line."""
        known = {names.key(column): column for column in columns}
        header = [known.get(names.key(cell), cell) for cell in self.header]
        listed = f"The columns are {', '.join(columns)}."
        wrong = [
            self.fault(
                f"This is not a known column.{names.suggestion(c, columns)} {listed}", None, c
            )
            for c in header
            if c not in columns
        ]
        wrong += [self.fault(f'The column "{c}" is missing.') for c in required if c not in header]
        faults += wrong
        for line, row in zip(self.lines, self.rows, strict=True) if not wrong else ():
            record = dict.fromkeys(columns, "") | dict(zip(header, row, strict=True))
            blank = [self.fault("It is blank.", line, c) for c in required if not record[c]]
            faults += blank
            if not blank:
                yield line, record
