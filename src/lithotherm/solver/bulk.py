"""Read a bulk composition."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lithotherm.core import formula
from lithotherm.core.constants import Array
from lithotherm.core.errors import Fault, InputError

Bulk = Mapping[str, ArrayLike] | Sequence[Mapping[str, float]]

_AMOUNT = {"mol": "moles", "wt": "weight"}


def in_moles(bulk: Any, basis: str = "mol") -> dict[str, Array]:
    """Return moles by formula. With the `basis` "wt" the amounts are taken as grams.

    `bulk` is amounts by formula, which may be arrays, or a list of such, or a pandas table.
    """
    if basis not in _AMOUNT:
        raise InputError(f'basis must be "mol" or "wt", not "{basis}".')
    if isinstance(bulk, Sequence) and all(hasattr(one, "items") for one in bulk):
        bulk = {name: [b.get(name, 0) for b in bulk] for one in bulk for name, _ in one.items()}
    if not hasattr(bulk, "items"):
        raise InputError('Give the bulk as moles by formula, such as {"MgO": 2, "SiO2": 1}.')
    moles, faults = {}, []
    for text, given in bulk.items():
        amount = np.asarray(given)
        if amount.dtype.kind not in "iuf" or not (np.isfinite(amount) & (amount >= 0)).all():
            wrong = amount.dtype.kind in "iuf" and amount.ndim
            given = amount[~(amount >= 0) | np.isinf(amount)][0].item() if wrong else given
            message = f"The {_AMOUNT[basis]} of {text} must be a number from 0 up, not {given!r}."
            faults.append(Fault(message))
            continue
        try:
            grams = 1000 * formula.molar_mass(formula.parse(str(text)))
        except ValueError as error:
            faults.append(Fault(str(error)))
        else:
            moles[str(text)] = amount / (grams if basis == "wt" else 1.0)
    if faults:
        raise InputError(faults)
    try:
        total = sum(moles.values())
    except ValueError:
        raise InputError("The amounts of the bulk must be arrays that broadcast.") from None
    if not np.all(total):
        raise InputError("The bulk is empty. Give the moles of at least one formula.")
    return moles


def elements_of(bulk: Bulk) -> dict[str, Array]:
    """Return the moles of each element that occurs in a bulk, given as moles by formula."""
    total: dict[str, Array] = {}
    for text, moles in in_moles(bulk).items():
        for element, count in formula.parse(text).items():
            total[element] = total.get(element, 0) + count * moles
    return {element: total[element] for element in sorted(total) if total[element].any()}
