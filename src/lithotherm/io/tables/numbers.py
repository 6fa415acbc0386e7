"""Numbers as people type them: 12.5, 12,5, −3, 1.2×10^-5, 12.5(3) and 12.5 ± 0.3."""

import math
import re
from collections.abc import Iterable

# What people type in a cell that has no value.
BLANKS = frozenset(
    {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "null"}
)

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_SIGNS = str.maketrans("−–‐‑－＋，．０１２３４５６７８９’", "-----+,.0123456789'")
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_DIGITS = r"[0-9.,](?:[0-9.,]|[ '](?=[0-9]{3}(?![0-9])))*"
_POWER = r"(?: ?(?:[eEdD]|[x×*·] ?10\^)([+-]?[0-9]{1,3}))?"
_NUMBER = re.compile(
    rf"([+-]?) ?({_DIGITS})(?: ?\(({_DIGITS})\))?{_POWER}(?: ?(?:±|\+/?-) ?({_DIGITS}){_POWER})?"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")


def is_number(cell: str) -> bool:
    """Return whether a cell has the form of a number, with or without its error."""
    if _PLAIN.fullmatch(cell):
        return True
    return bool(_NUMBER.fullmatch(cell.translate(_SIGNS))) and any(map(str.isdigit, cell))


def decimal_marks(cells: Iterable[str]) -> str:
    """Return the marks, of "." and ",", that some of these cells can only mean as decimal."""
    marks = set()
    for match in filter(None, (_NUMBER.fullmatch(cell.translate(_SIGNS)) for cell in set(cells))):
        digits = match[2]
        found = [] if match[4] else re.findall("[.,]", digits)  # programs write the mantissas
        if _GROUPED.fullmatch(digits):
            marks |= {".", ","} - set(found) if len(found) > 1 else set()
        elif found and digits[-1].isdigit() and found.count(found[-1]) == 1:
            marks.add(found[-1])
    return "".join(sorted(marks))


def parse(cell: str, marks: str = ".") -> tuple[float, float]:
    """Return a cell's value and error, NaN for what it does not give; or raise ValueError.

    `marks` are the table's `decimal_marks`, which settle what 1,234 and 1.234 mean.
    """
    if "," not in marks and _PLAIN.fullmatch(cell) and math.isfinite(value := float(cell)):
        return value, math.nan
    if cell.casefold() in BLANKS:
        return math.nan, math.nan
    text = re.sub("(?<=10)[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^" + m[0].translate(_RAISED), cell)
    match = _NUMBER.fullmatch(text.translate(_SIGNS).removeprefix("'"))
    if not match or (match[3] and match[5]):
        raise ValueError(_why_not(cell))
    sign, digits, last, power, spread, spread_power = match.groups()
    if spread_power and not power:
        raise ValueError(f'In "{cell}" the power of ten may be of both numbers. Give each its own.')
    if power:  # a mantissa has no thousands
        marks = "," if "," in digits else "."
    digits = _with_point(digits, marks, cell)
    value, error = float(f"{sign}{digits}e{power or 0}"), math.nan
    if last and last.isdigit():  # in units of the last digit
        error = float(f"{last}e{int(power or 0) - len(digits.partition('.')[2])}")
    elif last:
        error = float(f"{_with_point(last, marks, cell)}e{power or 0}")
    elif spread:
        error = float(f"{_with_point(spread, marks, cell)}e{spread_power or 0}")
    if math.isinf(value) or math.isinf(error):
        raise ValueError(f'"{cell}" is too large a number.')
    return value, error


def _with_point(digits: str, marks: str, cell: str) -> str:
    """Return digits with no separator of thousands, and with a point as the decimal mark."""
    digits = re.sub("[ ']", "", digits)
    if grouped := _GROUPED.fullmatch(digits):
        mark = grouped[1]
        whole, fraction = digits.replace(mark, ""), digits.replace(mark, ".")
        if digits.count(mark) > 1 or (mark, marks) == (",", "."):
            return whole
        if marks == mark or (mark == "." and not marks):
            return fraction
        raise ValueError(
            f'"{cell}" may mean {fraction} or {whole}. '
            "Use no separator of thousands; if it is the decimal mark, add a zero at the end."
        )
    if "." in digits and "," in digits:
        at = max(digits.rfind("."), digits.rfind(","))
        if _GROUPED.fullmatch(digits[:at]) and digits[at] not in digits[:at]:
            digits = re.sub("[.,]", "", digits[:at]) + digits[at:]
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise ValueError(_why_not(cell))
    return digits


def _why_not(cell: str) -> str:
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d+[./]\d+[./]\d+|\d+[-. ]+[A-Z][a-z]{2}", cell):
        return f'"{cell}" is a date, which a spreadsheet may have made of a number. Retype it.'
    if re.fullmatch(r"[\d.,]+ ?(?:[-–—]|to) ?[\d.,]+", cell):
        return (
            f'"{cell}" is a range. Give each end of a bracket its own row, or a value ± its error.'
        )
    if cell.startswith("="):
        return f'"{cell}" is a formula with no stored result. Save the values instead.'
    if re.fullmatch(r"[-\d.,]+ ?[^\W\d_].*|[-\d.,]+ ?[°%].*", cell):
        return f'"{cell}" is not a plain number. The unit goes in the header, and remarks in note.'
    return f'"{cell}" is not a number. Write it as 12.5, 12.5(3) or 12.5 ± 0.3.'
