"""All the estimates for one formula, from what a user knows of the mineral."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lithotherm.core import names
from lithotherm.core.errors import InputError
from lithotherm.dataset import store
from lithotherm.estimation import minerals, rules, trials
from lithotherm.phases import Phase, PhaseSet, equation


class Row(NamedTuple):
    """An estimate at 1 bar and T, and one standard deviation, in SI."""

    quantity: str
    T: float
    value: float
    error: float
    rule: str
    basis: str


def estimate(
    formula: str,
    analogue: str | None = None,
    structure: str | None = None,
    volume: float | None = None,
    dataset: str | None = None,
) -> list[Row]:
    """Return the estimates by each rule that applies: for each quantity, the best first."""
    phases = store.load(dataset or minerals.PRINTED).phase_set
    try:
        composition = minerals.composition_of(formula)
    except ValueError as error:
        raise InputError(str(error)) from None
    parts = _parts(analogue, phases) if analogue else {}
    if parts and rules.balanced(composition, parts) is None:
        raise InputError(f"No sum of {_oxides()} turns {analogue} into {formula}.")
    kind = _structure(structure) if structure else next((p.structure for p in parts), "")
    values = {} if volume is None else {"volume": np.asarray(volume)}
    target = minerals.Mineral(formula, composition, kind, values)
    references, rows = minerals.references(phases), []
    for quantity in (q for q in rules.QUANTITIES if q not in values):
        found = rules.estimates(target, quantity, references, parts)
        for each, sigma in trials.ranked(found, target):
            values_and_errors = np.ravel(each.value).tolist(), np.ravel(sigma).tolist()
            at_nodes = zip(minerals.NODES.tolist(), *values_and_errors, strict=False)
            rows += [Row(quantity, T, v, e, each.rule, each.basis) for T, v, e in at_nodes]
    if not rows:
        raise InputError(
            f"No rule applies to {formula}: it is not a sum of {_oxides()}. "
            "Name an analogue that holds its other elements."
        )
    return rows


def _parts(analogue: str, phases: PhaseSet) -> rules.Recipe:
    written, parts = equation.assemblage(analogue), {}
    for phase, moles in zip(phases.each(written), written.values(), strict=True):
        if not isinstance(phase, Phase) or phase.model.is_fluid:
            raise InputError(f'"{phase.name}" cannot be an analogue. Name a pure mineral.')
        parts[minerals.described(phase)] = moles
    return parts


def _structure(text: str) -> str:
    """Return the class of a name, or of a word of it such as "sheet"."""
    known = minerals.structures()
    found = [name for name in known if names.key(text) in map(names.key, [name, *name.split()])]
    if len(found) != 1:
        raise InputError(f'"{text}" names no single class. Choose from: {"; ".join(known)}.')
    return found[0]


def _oxides() -> str:
    return ", ".join(oxide.name for oxide in minerals.oxides())
