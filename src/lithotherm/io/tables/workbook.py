"""Read the sheets of an xlsx file as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import limits
from lithotherm.io.tables.decoding import clean
from lithotherm.io.tables.delimited import Row

_NOTES = ("notes", "note", "readme", "info", "about")
_LAST_LINE = 1_048_576  # of a sheet
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_UNSAVED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
SKIP_ADVICE = 'If the sheet holds no data, start its name with "#".'


def read_sheets(data: bytes, name: str, ignored: Collection[str]) -> dict[str, list[Row]]:
    """Return the rows of each sheet that is not empty, nor named as notes, nor `ignored`."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                limit = f"{limits.UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(Fault(f"It unpacks to more than the limit of {limit}.", name))
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            return _sheets(data, archive, name, {*_NOTES, *map(names.key, ignored)})
    except InputError:
        raise
    except Exception:  # a damaged file fails anywhere within the zip, XML and workbook readers
        message = "It is damaged, or is no xlsx workbook. Save it again as xlsx or CSV."
        raise InputError(Fault(message, name)) from None


def _sheets(
    data: bytes, archive: zipfile.ZipFile, name: str, skipped: set[str]
) -> dict[str, list[Row]]:
    book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {}
    for sheet in book.worksheets:
        if sheet.title.startswith("#") or names.key(sheet.title) in skipped:
            continue
        xml = archive.read(sheet._worksheet_path)
        rows = _rows(sheet, name)
        _show_unsaved_formulas(rows, xml)
        _fill_merged(rows, xml)
        if rows and sheet.sheet_state != "visible":
            raise InputError(
                Fault(f'The sheet "{sheet.title}" is hidden. Show it. {SKIP_ADVICE}', name)
            )
        if rows:
            sheets[sheet.title] = sorted(rows.items())
    return sheets


def _rows(sheet: Any, name: str) -> dict[int, list[str]]:
    sheet.reset_dimensions()  # many programs state them wrongly
    rows: dict[int, list[str]] = {}
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if line > _LAST_LINE or len(rows) > limits.ROWS or count > limits.CELLS:
            size = f"{limits.ROWS:,} rows or {limits.CELLS:,} cells"
            raise InputError(Fault(f'The sheet "{sheet.title}" exceeds the limit of {size}.', name))
        if any(texts := [_text(cell) for cell in cells]):
            rows[line] = texts
    return rows


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, bool):
        return "yes" if cell.value else "no"
    if isinstance(cell.value, int | float):
        if re.fullmatch(r"[0#.,]+ ?%", cell.number_format or ""):  # shown as 100 times its value
            return f"{100 * cell.value:.15g}%"
        return f"{cell.value:.15g}"
    return clean(str(cell.value))


def _show_unsaved_formulas(rows: dict[int, list[str]], xml: bytes) -> None:
    """Put a formula's text where no result is stored, so that it does not pass for a blank."""
    for letters, line, text in _UNSAVED.findall(xml):
        _put(rows, int(line), column_index_from_string(letters.decode()), f"={text.decode()}")


def _fill_merged(rows: dict[int, list[str]], xml: bytes) -> None:
    """Repeat a cell that is merged down several rows in each of them."""
    budget = limits.CELLS
    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode())
        text = "".join(rows.get(int(first), [])[column - 1 : column])
        lines = range(int(first) + 1, int(last) + 1)
        if (budget := budget - len(lines)) < 0:
            raise ValueError("its merged ranges overlap")
        for line in filter(rows.__contains__, lines):
            _put(rows, line, column, text)


def _put(rows: dict[int, list[str]], line: int, column: int, text: str) -> None:
    cells = rows.setdefault(line, [])
    cells += [""] * (column - len(cells))
    cells[column - 1] = text
