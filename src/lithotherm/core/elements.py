"""The entropies of the elements, which link G = H - TS to the Gibbs energy of formation.

Programs of the SUPCRT family use the apparent Gibbs energy of formation (Helgeson et al. 1978,
eq. 14), in which the elements stay at 298.15 K and 1 bar. It is H - TS plus `formation_offset`.
"""

import csv
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from lithotherm.core.constants import CALORIE, T_REF
from lithotherm.core.errors import InputError


@cache
def entropies() -> dict[str, float]:
    """Return each element's entropy at 298.15 K and 1 bar, in J/K per mole of atoms."""
    rows = csv.DictReader(Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines())
    return {r["element"]: CALORIE * float(r["S_cal_per_mol_K"]) / int(r["atoms"]) for r in rows}


def entropy(elements: Mapping[str, float]) -> float:
    """Return the entropy of the elements of a formula at 298.15 K and 1 bar, in J/(mol K)."""
    known = entropies()
    if lacking := sorted(set(elements) - set(known)):
        raise InputError(f"No entropy is tabulated for the element {', '.join(lacking)}.")
    return sum(known[element] * moles for element, moles in elements.items())


def formation_offset(elements: Mapping[str, float]) -> float:
    """Return the apparent Gibbs energy of formation less H - TS, in J/mol, at any P and T."""
    return T_REF * entropy(elements)
