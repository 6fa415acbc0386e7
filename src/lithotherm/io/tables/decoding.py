"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from pathlib import Path

from lithotherm.core.errors import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950")
# What Western text holds beyond ASCII: signs, and accented letters within words.
_LIKELY = re.compile(
    r"(?<![a-z])[°±×µ·Å]|[²³–—‘’“”\xa0]|(?<=[A-Za-z])[ß-öø-ÿšžœ]|[ß-öø-ÿ](?=[a-z])"
    r"|(?<![A-Za-z])[À-ÖØ-ÝŠŽ](?=[A-Za-z])|(?<=[A-Z])[À-ÖØ-Ý]"
)
_STRAY = re.compile("[\udc80-\udcff]")  # bytes that are not UTF-8
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_bytes(path: Path, name: str, limit: int) -> bytes:
    """Return a file's bytes; `name` is how faults refer to it."""
    try:
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(Fault(f"It cannot be read: {error.strerror}.", name)) from None
    if len(data) > limit:
        raise InputError(Fault(f"It exceeds the limit of {limit / 1e6:g} MB. Split it.", name))
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Return text whose lines end in a plain newline, whatever the encoding."""
    remedy = "Save the file as UTF-8 text, or a table as xlsx."
    try:
        text = data.decode(encoding) if encoding else _detect_and_decode(data)
    except (UnicodeError, LookupError):
        raise InputError(Fault(f"It is not text in a known encoding. {remedy}", name)) from None
    text = re.sub(r"\r{1,2}\n|\r", "\n", _INVISIBLE.sub("", text))
    if control := _CONTROL.search(text):
        message = f"It holds the control character {ord(control[0])}, so is not plain text."
        raise InputError(Fault(f"{message} {remedy}", name, text.count("\n", 0, control.end()) + 1))
    return unicodedata.normalize("NFC", text)


def clean(cell: str) -> str:
    """Return a cell with single plain spaces, none at its ends, and accents in one form."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def _detect_and_decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    start = data[:2000]
    if start.count(0) > len(start) / 4:
        return data.decode(
            "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        )
    text = data.decode("utf-8", "surrogateescape")
    stray = len(_STRAY.findall(text))
    # UTF-8 with a few letters pasted in from a Western code page is still UTF-8.
    if stray <= len(re.findall("[\xa0-\u017f\u2010-\u2212]", text)):
        return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode(_WESTERN[0]), text)
    return data.decode(_code_page(data))


def _code_page(data: bytes) -> str:
    """Prefer a Western code page that reads well: detectors fail on a few accents alone."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    for encoding in _WESTERN:
        if _LIKELY.sub("", sample.decode(encoding, "replace")).isascii():
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_WESTERN, *_OTHERS]).best()
    return best.encoding if best else _WESTERN[0]
