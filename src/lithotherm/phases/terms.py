"""Sums as text: "phlogopite + 1/2 rutile - brucite"."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

_SIGN = re.compile(r"(\+|(?<!\S)[-−–](?=[\s\d]))")
_TERM = re.compile(r"(?:(\d{1,9}/[1-9]\d{0,8}|\d{0,9}[.,]?\d{1,20})\s*[*×·]?\s*)?([^\W\d].*)")


def plain(text: str) -> str:
    """Return a sum with its typeset fractions and subscripts written in plain digits."""
    # A space keeps the 1 of 1½ from joining the fraction.
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    return unicodedata.normalize("NFKC", spaced).replace("⁄", "/")


def split(text: str) -> list[tuple[str, float]]:
    """Return each name with its signed coefficient; raise ValueError if the text is no sum."""
    pieces = _SIGN.split(plain(text))
    pieces = pieces[1:] if len(pieces) > 1 and not pieces[0].strip() else ["+", *pieces]
    found = []
    for sign, term in zip(pieces[::2], pieces[1::2], strict=True):
        match = _TERM.fullmatch(" ".join(term.split()))
        if not match or not (count := Fraction((match[1] or "1").replace(",", "."))):
            example = '"a + 2 b - 1/2 c"'
            raise ValueError(f'"{text.strip()}" is not a sum of names. Write it as {example}.')
        found.append((match[2], float(count if sign == "+" else -count)))
    return found


def join(terms: Iterable[tuple[str, float]]) -> str:
    """Return the text that `split` reads as these terms."""
    words = []
    for name, count in terms:
        simple = Fraction(abs(count)).limit_denominator(1000)
        number = str(simple) if float(simple) == abs(count) else f"{abs(count):.20f}".rstrip("0")
        words += ["-" if count < 0 else "+", name if number == "1" else f"{number} {name}"]
    return " ".join(words).removeprefix("+ ")
