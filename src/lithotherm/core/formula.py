"""Chemical formulas such as Mg3Si4O10(OH)2 or FeO1.5."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

from molmass.elements import ELEMENTS

_NESTING = 20
_TOKEN = re.compile(r"([A-Z][a-z]?|\))(\d+\.?\d*|\.\d+)?|\(")


def tidy(formula: str) -> str:
    """Return a formula with plain digits and round brackets, and no spaces."""
    plain = unicodedata.normalize("NFKC", formula).translate(str.maketrans("[],", "()."))
    return "".join(plain.split())


def parse(formula: str) -> dict[str, float]:
    """Return the moles of each element in one formula unit; raise ValueError if malformed."""
    groups: list[dict[str, float]] = [defaultdict(float)]
    position = 0
    while len(groups) <= _NESTING and (match := _TOKEN.match(formula, position)):
        symbol, count = match[1], float(match[2] or 1)
        if symbol is None:
            groups.append(defaultdict(float))
        elif symbol == ")" and len(groups) > 1:
            for element, moles in groups.pop().items():
                groups[-1][element] += moles * count
        elif symbol in ELEMENTS:
            groups[-1][symbol] += count
        else:
            break
        position = match.end()
    if position < len(formula) or len(groups) > 1 or not any(groups[0].values()):
        raise ValueError(f'"{formula}" is not a chemical formula. Write it as Mg3Si4O10(OH)2.')
    return dict(groups[0])


def molar_mass(elements: Mapping[str, float]) -> float:
    """Return the mass of one formula unit, in kg/mol."""
    return sum(ELEMENTS[symbol].mass * moles for symbol, moles in elements.items()) / 1000
