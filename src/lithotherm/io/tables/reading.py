"""Read files, in any of the forms in which people save them, as tables of text."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import decoding, delimited, finding, limits
from lithotherm.io.tables.delimited import Row
from lithotherm.io.tables.shaping import shape
from lithotherm.io.tables.sidecar import Sidecar
from lithotherm.io.tables.table import Table

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DELIMITERS = {"tab": "\t", "space": " "}


def read_tables(
    paths: Iterable[str | Path],
    expected: Collection[str],
    faults: list[Fault],
    root: str | Path | None = None,
) -> Iterator[Table]:
    """Yield the tables of files and folders, and add what is wrong with them to `faults`.

    The header is the first row that has one of the `expected` columns. Every row below it is
    in the table, or is a comment or a repeat of the header, or has a fault.
    """
    for path in finding.table_files(paths):
        try:
            yield from _read_file(path, finding.label(path, root), expected, faults)
        except InputError as error:
            faults += error.faults


def _read_file(
    path: Path, name: str, expected: Collection[str], faults: list[Fault]
) -> Iterator[Table]:
    data = decoding.read_bytes(path, name, limits.FILE_BYTES)
    sidecar = Sidecar.of(path, name)
    keys = {names.key(column) for column in (*expected, *sidecar.headers)}

    def is_header(cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        return len(filled) > 1 and any(names.key(cell.lstrip("#%")) in keys for cell in filled)

    if data.startswith(_OLD_OFFICE) or path.suffix.lower() in finding.UNREADABLE:
        message = "This format cannot be read. Save it as xlsx, with no password, or as CSV."
        raise InputError(Fault(message, name))
    delimiter = ""
    if data.startswith(_ZIP):
        from lithotherm.io.tables import workbook  # openpyxl is slow to import

        sheets = workbook.read_sheets(data, name, sidecar.ignore_sheets)
    else:
        text = decoding.decode(data, name, sidecar.encoding)
        delimiter, rows = _rows_of_text(text, name, sidecar, is_header, faults)
        sheets = {"": rows}
    if not any(sheets.values()):
        raise InputError(Fault("It is empty. Add a header and rows, or remove the file.", name))
    for title, rows in sheets.items():
        table = Table(path, name, 1, [], delimiter=delimiter, decimal=sidecar.decimal)
        try:
            if len(sheets) > 1:
                table.file = f"{name} [{title}]"
                if not sidecar.rename and not any(is_header(cells) for _, cells in rows):
                    message = f"It has no column {' or '.join(expected)}. {workbook.SKIP_ADVICE}"
                    raise InputError(Fault(message, table.file))
            _check_size(rows, table)
            shape(table, rows, is_header, sidecar, faults)
        except InputError as error:
            faults += error.faults
        else:
            yield table


def _rows_of_text(
    text: str,
    name: str,
    sidecar: Sidecar,
    is_header: Callable[[list[str]], bool],
    faults: list[Fault],
) -> tuple[str, list[Row]]:
    """Return the delimiter, and the rows that are not empty."""
    text = text.rstrip()
    if text.count("\n") > limits.ROWS:
        raise InputError(Fault(f"It exceeds the limit of {limits.ROWS:,} rows. Split it.", name))
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > limits.LINE_CHARACTERS:
            message = f"It exceeds the limit of {limits.LINE_CHARACTERS:,} characters in a line."
            raise InputError(Fault(message, name, number))
    if text.lstrip().startswith(("<?xml", "<!DOCTYPE", "<html", "{\\rtf")):
        raise InputError(Fault("It is a document, not a table. Save it as CSV or xlsx.", name))
    for number in filter(range(1, len(lines) + 1).__contains__, sidecar.ignore_lines):
        lines[number - 1] = ""
    if declared := re.fullmatch(r'(?i)"?sep=([,;|\t])"?[,; ]*', lines[0]):  # Excel's own hint
        lines[0], delimiter = "", declared[1]
    elif sidecar.delimiter:
        delimiter = _DELIMITERS.get(sidecar.delimiter, sidecar.delimiter)
    else:
        delimiter = delimited.choose_delimiter(lines, is_header)
    if text.count(delimiter) > limits.CELLS:
        raise InputError(Fault(f"It exceeds the limit of {limits.CELLS:,} cells. Split it.", name))
    rows = [row for row in delimited.split(lines, delimiter, name, faults) if any(row[1])]
    if rows and all(len(cells) == 1 and delimiter in cells[0] for _, cells in rows):
        for number, cells in rows:  # a spreadsheet kept each line in one cell, and quoted it
            lines[number - 1] = cells[0]
        rows = [row for row in delimited.split(lines, delimiter, name, faults) if any(row[1])]
    return delimiter, rows


def _check_size(rows: list[Row], table: Table) -> None:
    for line, cells in rows:
        if any(cells[limits.COLUMNS :]):
            raise InputError(
                table.fault(f"It exceeds the limit of {limits.COLUMNS} columns.", line)
            )
        if max(map(len, cells)) > limits.CELL_CHARACTERS:
            limit = f"{limits.CELL_CHARACTERS:,} characters"
            raise InputError(table.fault(f"A cell exceeds the limit of {limit}.", line))
