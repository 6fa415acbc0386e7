"""Headers such as P_err_kbar, T (°C) or Cp [J/mol/K]: a name, perhaps "error", and a unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

_ERROR = re.compile(r"(?i)err(or)?|1?(sigma|σ)|e?sd|stdev|unc(ertainty)?|±")
_WORD = re.compile(r"[^\s_()\[\]{},/±σ]+|[/±σ]")


@dataclass(frozen=True)
class Header:
    """A header's words, less the one that marks it as an error."""

    words: tuple[str, ...]
    is_error: bool

    def readings(self) -> list[tuple[str, str]]:
        """Return each way to part it into a name's key and a unit, the longest name first."""
        return [
            (_key(self.words[:count]), _unit(self.words[count:]))
            for count in range(min(len(self.words), 12), 0, -1)
        ]


@cache
def parse(text: str) -> Header:
    """Split a header into words."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("+/-", "±")
    text = re.sub(r"(?<![\w.])1 ?σ", "σ", text).replace("°", " °").replace("%", " pct ")
    text = re.sub(r"(?i)(?<=[a-z0-9])(?=err(or)?(?![a-z]))", " ", text)  # Perr
    words = _WORD.findall(re.sub("[Δ∆]", "d", re.sub(r"-(?![\d.])", " ", text)))
    kept = tuple(word for word in words if not _ERROR.fullmatch(word))
    return Header(kept, len(kept) < len(words))


def _key(words: tuple[str, ...]) -> str:
    return "".join("over" if word == "/" else word for word in words).casefold()


def _unit(words: tuple[str, ...]) -> str:
    # In "P / kbar" and "P in kbar" the first word only introduces the unit.
    return " ".join(words[1:] if words[:1] in (("/",), ("in",)) else words)
