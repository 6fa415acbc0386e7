"""Gather the ways in which one reaction is written."""

from collections import Counter
from collections.abc import Iterable
from functools import cache

from lithotherm.core.errors import InputError
from lithotherm.phases import equation


@cache
def identity(text: str) -> str:
    """Return the canonical form of a reaction. An excluded row may hold any text: it is its own."""
    try:
        return equation.canonical(text)
    except InputError:
        return text


def usual_forms(reactions: Iterable[str]) -> dict[str, str]:
    """Return, for each identity, the way in which it is most often written."""
    forms: dict[str, str] = {}
    for text, _ in sorted(Counter(reactions).items(), key=lambda item: (-item[1], item[0])):
        forms.setdefault(identity(text), text)
    return forms


def side_that_grew(grew: str, text: str, form: str) -> str:
    """Return what a run on the reaction `text` shows, for the same reaction written as `form`."""
    if text == form or equation.canonical_form(text)[1] * equation.canonical_form(form)[1] > 0:
        return grew
    return {"left": "right", "right": "left"}.get(grew, grew)
