"""Interaction energies W = WH - T WS + P WV between numbered components, per mole of sites."""

import re

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess.base import Excess

# Only WH has the role "mixing": few data can hold WS or WV, so a fit frees those by name.
TERMS = {
    "WH": Parameter("J/mol", 5e4, "mixing", required=False),
    "WS": Parameter("J/(mol K)", 30, required=False),
    "WV": Parameter("m3/mol", 1e-6, required=False),
}
_NAME = re.compile(r"(W[HSV])([1-9])(?!\2)([1-9])")


def energy(P: Array, T: Array, p: Parameters, i: int, j: int) -> Array:
    """Return Wij in J/mol, counting from 0. A term that is given for one order holds for both."""
    pair, reverse = f"{i + 1}{j + 1}", f"{j + 1}{i + 1}"
    H, S, V = (p.get(term + pair, p.get(term + reverse, 0.0)) for term in TERMS)
    return np.asarray(H - T * S + P * V)


def margules_binary(first: Array, second: Array, W12: Array, W21: Array) -> Array:
    """Return x1 x2 (W12 x2 + W21 x1)."""
    return first * second * (W12 * second + W21 * first)


class Interacting(Excess):
    """A model with the parameters WH12, WS12, WV12, WH21 and so on."""

    def parameter(self, name: str) -> Parameter | None:
        match = _NAME.fullmatch(name)
        return TERMS[match[1]] if match else None

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        remedy = f"The solution has {components} components. Number them from 1, in their order."
        matches = filter(None, map(_NAME.fullmatch, p))
        return [(m[0], remedy) for m in matches if max(int(m[2]), int(m[3])) > components]


def energies(P: Array, T: Array, p: Parameters, components: int) -> Array:
    """Return every Wij, with i and j as the last two axes."""
    each = range(components)
    rows = [np.stack([energy(P, T, p, i, j) for j in each], axis=-1) for i in each]
    return np.stack(rows, axis=-2)


def missing(p: Parameters, *names: str) -> list[tuple[str, str]]:
    """Return a fault for each of these parameters that is absent."""
    return [(name, "The model needs it. Give a value.") for name in names if name not in p]


def wrong_count(components: int, needed: int) -> list[tuple[str, str]]:
    """Return the fault of a model that is defined for another number of components."""
    remedy = f"The model takes {needed} components, not {components}. Use margules or wohl."
    return [] if components == needed else [("components", remedy)]
