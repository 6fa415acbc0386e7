"""The errors of the rules, from estimating each measured mineral out of the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from lithotherm.core.constants import Array
from lithotherm.estimation import minerals, rules
from lithotherm.estimation.minerals import Mineral
from lithotherm.estimation.rules import Estimate
from lithotherm.phases.equation import assemblage

_PER_ATOM = ("gibbs", "enthalpy")  # their errors are in J per mole of atoms; the others in per cent


@cache
def trials(quantity: str) -> pd.DataFrame:
    """Return a row for each measured mineral and rule, with estimated less measured as `miss`.

    For Cp, the miss is the root mean square over the nodes, with the sign of their mean.
    """
    references, rows = minerals.printed_references(), []
    for mineral in (m for m in references if quantity in m.measured):
        truth = mineral.values[quantity]
        for estimate in _tried(mineral, quantity, references):
            miss = (estimate.value - truth) / _size(quantity, truth, mineral)
            signed = np.copysign(np.sqrt(np.mean(miss**2)), np.mean(miss))
            rows.append((quantity, estimate.rule, mineral.name, estimate.basis, signed))
    return pd.DataFrame(rows, columns=["quantity", "rule", "mineral", "basis", "miss"])


def summary() -> pd.DataFrame:
    """Return each rule's number of trials, and its mean, rms and worst miss."""
    table = pd.concat(map(trials, rules.QUANTITIES)).groupby(["quantity", "rule"], sort=False)
    found = table["miss"].agg(trials="size", mean="mean", rms=_rms, worst=lambda m: m.abs().max())
    found = found.reset_index()
    return found.assign(unit=np.where(found["quantity"].isin(_PER_ATOM), "J/mol of atoms", "%"))


def error(estimate: Estimate, target: Mineral) -> Array:
    """Return one standard deviation of an estimate: the rms miss of its rule."""
    tried = trials(estimate.quantity)
    rms = _rms(tried["miss"][tried["rule"] == estimate.rule])
    return rms * _size(estimate.quantity, estimate.value, target)


def ranked(found: Sequence[Estimate], target: Mineral) -> list[tuple[Estimate, Array]]:
    """Return estimates of one quantity with their errors, the best rule first."""
    pairs = [(estimate, error(estimate, target)) for estimate in found]
    return sorted(pairs, key=lambda pair: np.mean(pair[1] / np.abs(pair[0].value)))


def _tried(mineral: Mineral, quantity: str, references: Sequence[Mineral]) -> Iterator[Estimate]:
    """Yield the estimates with the mineral's volume known and not, and from each polysome."""
    found: dict[str, Estimate] = {}
    for values in ({}, {"volume": mineral.values["volume"]}) if quantity == "entropy" else ({},):
        target = replace(mineral, values=values)
        found |= {e.rule: e for e in rules.estimates(target, quantity, references)}
    yield from found.values()
    by_name = {reference.name: reference for reference in references}
    for row in minerals.table("polysomes.csv") if quantity == "gibbs" else ():
        if row["phase"] == mineral.name:
            modules = {by_name[n]: moles for n, moles in assemblage(row["modules"]).items()}
            yield from rules.estimates(mineral, quantity, [], modules)


def _size(quantity: str, value: Array, mineral: Mineral) -> Array:
    """Return the amount in SI of one unit of miss."""
    return np.asarray(mineral.atoms) if quantity in _PER_ATOM else np.abs(value) / 100


def _rms(miss: pd.Series) -> float:
    return float(np.sqrt((miss**2).mean()))
