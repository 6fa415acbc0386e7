"""From the rows of a file to a header and a body: titles, comments and spare columns go."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lithotherm.core import names, units
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import headers, limits, numbers
from lithotherm.io.tables.delimited import Row
from lithotherm.io.tables.sidecar import Sidecar
from lithotherm.io.tables.table import Table

_COMMENT = ("#", "%", "```")
_RENAME = "Change the header, or rename or ignore the column in a .columns.yaml file."


def shape(
    table: Table,
    rows: list[Row],
    is_header: Callable[[list[str]], bool],
    sidecar: Sidecar,
    faults: list[Fault],
) -> None:
    """Fill in a table's header and rows."""
    ignored = set(sidecar.ignore_lines)
    rows = [(n, _trimmed(cells)) for n, cells in rows if n not in ignored and not _is_rule(cells)]
    if sidecar.by_position:
        places = [int(at) - 1 for at in sidecar.rename if len(at) < 9]
        body = rows[_first_with_a_number(rows, places) :]
        header = [str(at + 1) for at in range(max((len(cells) for _, cells in body), default=0))]
        table.header_line = body[0][0] if body else 1
    else:
        at = _header_index(rows, is_header, table)
        (table.header_line, header), body = rows[at], rows[at + 1 :]
        faults += [
            table.fault("This row of numbers stands above the header. Move it below.", line)
            for line, cells in rows[:at]
            if _is_data(cells) and len(cells) > len(header) / 2 and not _is_comment(cells)
        ]
        header = _uncommented(header, body)
    written = [names.key(cell) for cell in header]
    if body and _are_units(body[0][1]) and len(body[0][1]) <= len(header):
        below = body.pop(0)[1] + [""] * len(header)
        header = [f"{a} {b.strip('-')}".strip() for a, b in zip(header, below, strict=False)]
    body = list(_data_rows(table, body, written, faults))
    _choose_columns(table, sidecar.apply(header), body, faults)
    for name, value in sidecar.constants.items():
        table.header.append(name)
        for cells in table.rows:
            cells.append(value if isinstance(value, str) else "yes" if value else "no")
    twice = {name for at, name in enumerate(table.header) if name in table.header[:at]}
    if twice:
        message = f"Two columns have this name. {_RENAME}"
        raise InputError(table.fault(message, None, name) for name in sorted(twice))


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_rule(cells: list[str]) -> bool:
    return not any(cell.strip("-=:") for cell in cells)


def _is_comment(cells: list[str]) -> bool:
    return next(filter(None, cells)).startswith(_COMMENT)


def _is_data(cells: list[str]) -> bool:
    count = sum(numbers.is_number(cell.lstrip("#% ")) for cell in cells)
    return count > 1 and 4 * count >= sum(map(bool, cells))


def _first_with_a_number(rows: list[Row], places: list[int]) -> int:
    for at, (_, cells) in enumerate(rows):
        chosen = (cell for place in places for cell in cells[place : place + 1])
        if not _is_comment(cells) and any(map(numbers.is_number, chosen)):
            return at
    return 0


def _header_index(rows: list[Row], is_header: Callable[[list[str]], bool], table: Table) -> int:
    """Return the fullest row above the data: one with a known column, and no comment, if any."""
    merits: dict[int, tuple[bool, bool, int]] = {}
    for at, (_, cells) in enumerate(rows[: limits.TITLE_ROWS + 1]):
        if not _is_data(cells):
            merits[at] = (is_header(cells), not _is_comment(cells), sum(map(bool, cells)))
        elif not _is_comment(cells) and any(known for known, _, _ in merits.values()):
            break
        following = rows[at + 1][1] if at + 1 < len(rows) else []
        if at in merits and all(merits[at][:2]) and len(cells) >= len(following):
            break
    if not any(known for known, _, _ in merits.values()):
        data = (at for at, (_, c) in enumerate(rows) if _is_data(c) and not _is_comment(c))
        first = next(data, len(rows))
        merits = {at: merit for at, merit in merits.items() if at < first}
    if not merits:
        remedy = "Add one, or name the columns in a .columns.yaml file (docs/input.md)."
        raise InputError(Fault(f"It has no header row. {remedy}", table.file))
    return max(merits, key=merits.__getitem__)


def _uncommented(header: list[str], body: list[Row]) -> list[str]:
    """Take the sign off a header that is written as a comment."""
    width = max((len(cells) for _, cells in body if not _is_comment(cells)), default=0)
    if header[0] in _COMMENT and len(header) > width:
        return header[1:]
    return [header[0].lstrip("#% "), *header[1:]]


def _are_units(cells: list[str]) -> bool:
    given = [cell.strip("()[]") for cell in cells if cell.strip("-")]
    return bool(given) and all(map(units.is_unit, given))


def _data_rows(
    table: Table, body: list[Row], header: list[str], faults: list[Fault]
) -> Iterator[Row]:
    """Yield the rows that hold data, each at least as wide as the header."""
    for line, cells in body:
        if len(cells) == len(header) and all(map(_same, cells, header)):
            continue
        if _is_comment(cells):
            if _is_data(cells) or (
                len(cells) == len(header) and any(map(numbers.is_number, cells))
            ):
                remedy = 'Remove the "#" and give a reason in a column exclude, or delete the row.'
                faults.append(table.fault(f"This row of data is commented out. {remedy}", line))
        elif len(cells) > len(header):
            count = f"It has {len(cells)} cells, but the header has {len(header)}."
            remedy = "Put a cell that holds a comma in quotes, or name the further column."
            faults.append(table.fault(f"{count} {remedy}", line))
        else:
            yield line, cells + [""] * (len(header) - len(cells))


def _same(cell: str, key: str) -> bool:
    return names.key(cell) == key


def _choose_columns(
    table: Table, header: list[str | None], body: list[Row], faults: list[Fault]
) -> None:
    kept = []
    for at, name in enumerate(header):
        if name:
            before = header[at - 1] if at else ""
            if _is_error_of(name, before or ""):
                if before is None:
                    continue
                name = f"{before} error"
            kept.append(at)
            table.header.append(name)
        elif name == "" and any(cells[at] for _, cells in body) and not _numbers_rows(at, body):
            faults.append(table.fault(f"Column {at + 1} has entries but no name. {_RENAME}"))
    table.lines = [line for line, _ in body]
    table.rows = [[cells[at] for at in kept] for _, cells in body]


def _is_error_of(name: str, before: str) -> bool:
    """Return whether a header is a bare "±" or "err", at most with the unit of the one before."""
    own, other = headers.parse(name), headers.parse(before).words
    return own.is_error and own.words in ((), other[1:], other[1:][-1:])


def _numbers_rows(column: int, body: list[Row]) -> bool:
    """Return whether a column only numbers the rows, as pandas and R write it."""
    return column == 0 and all(cells[0].isdecimal() for _, cells in body)
