"""Split text into rows of cells, so that no row is ever lost to a stray quote."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice

from lithotherm.core.errors import Fault
from lithotherm.io.tables import limits, numbers
from lithotherm.io.tables.decoding import clean

Row = tuple[int, list[str]]  # the line on which it starts, and its cells
DELIMITERS = "\t;,|"  # failing all of these, runs of spaces
_UNCLOSED = 'A quote (") is not closed within its cell. Close it or remove it.'


def choose_delimiter(lines: list[str], is_header: Callable[[list[str]], bool]) -> str:
    """Return the delimiter that gives a header, or else the one that splits the most lines."""
    start = list(islice(filter(str.strip, lines), limits.TITLE_ROWS + 1))
    table = [line for line in start if not line.lstrip().startswith(("#", "%"))]
    present = [d for d in DELIMITERS if any(d in line for line in table)]
    for line in table:
        rows = {d: list(filter(None, _loosely(line, d))) for d in present}
        if found := [d for d in present if is_header(rows[d])]:
            return max(found, key=lambda d: len(rows[d]))
    counts = {d: sum(d in line for line in table) for d in present}
    best = max(counts, key=counts.__getitem__, default=" ")
    return best if 2 * counts.get(best, 0) >= len(table) else " "


def split(lines: list[str], delimiter: str, name: str, faults: list[Fault]) -> Iterator[Row]:
    """Yield the rows. After a quote that is not closed, reading goes on with the next line."""
    at = 0
    while at < len(lines):
        line, used = lines[at], 1
        if '"' not in line or line.startswith("#"):
            yield at + 1, _loosely(line, delimiter)
        else:
            cells, used = _quoted(lines[at : at + limits.TITLE_ROWS], delimiter)
            if cells is None:
                faults.append(Fault(_UNCLOSED, name, at + 1))
            else:
                yield at + 1, cells
        at += used


def _loosely(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else line.split(delimiter)
    return [cell and clean(cell.replace('"', "")) for cell in cells]


def _quoted(lines: list[str], delimiter: str) -> tuple[list[str] | None, int]:
    """Return the cells of the row that starts these lines, or None, and the lines that it takes."""
    padding = re.compile(rf'(?<=[^\s{re.escape(delimiter)}]") +(?={re.escape(delimiter)}|$)')
    for tidy in (str, lambda line: padding.sub("", line)):
        source = (tidy(line.strip() if delimiter == " " else line) + "\n" for line in lines)
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error:
            continue
        if any(_holds_rows(cell, delimiter, len(cells)) for cell in cells if "\n" in cell):
            break
        return [clean(cell) for cell in cells], reader.line_num
    return None, 1


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    """Tell a cell of several lines from the rows between two stray quotes."""
    pieces = re.split(f"[\n{re.escape(delimiter)}]", cell)
    count = cell.count(delimiter)
    return count >= width - 1 or (count > 1 and any(numbers.is_number(p.strip()) for p in pieces))
