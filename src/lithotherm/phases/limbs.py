"""What a petrologist calls a solution at a given composition."""

import re
from collections.abc import Mapping

from lithotherm.core import formula

_CONDITION = re.compile(r"([A-Z][a-z]?) ?([<>]) ?(\d*\.?\d+)")

Rule = tuple[str, list[tuple[str, str, float]]]  # a word, and (element, < or >, atoms)


def parse(text: str) -> list[Rule]:
    """Read rules such as "K-feldspar: K > 0.5; plagioclase"; raise ValueError if malformed."""
    rules = []
    for part in filter(str.strip, text.split(";")):
        word, colon, rest = (piece.strip() for piece in part.partition(":"))
        matches = [_CONDITION.fullmatch(one.strip()) for one in rest.split(" and ") if colon]
        if not word or not all(matches) or re.search("[<>]", word):
            example = '"omphacite: Na > 0.2 and Na < 0.8"'
            raise ValueError(f'"{part.strip()}" is not a word with conditions. Write {example}.')
        conditions = [(match[1], match[2], float(match[3])) for match in matches if match]
        for element, _, _ in conditions:
            formula.parse(element)
        rules.append((word, conditions))
    return rules


def word_for(rules: list[Rule], atoms: Mapping[str, float]) -> str | None:
    """Return the word of the first rule that a formula fits."""
    for word, conditions in rules:
        if all(
            atoms.get(element, 0) > limit if sign == ">" else atoms.get(element, 0) < limit
            for element, sign, limit in conditions
        ):
            return word
    return None
