"""Estimates as priors, for the properties of a fit's phases that have no measurement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lithotherm.core.constants import T_REF
from lithotherm.estimation import minerals, rules, trials
from lithotherm.estimation.minerals import NODES, Mineral
from lithotherm.measurements import kinds
from lithotherm.phases import PhaseSet
from lithotherm.retrieval.priors import PropertyPrior
from lithotherm.retrieval.settings import Fit


def estimated_priors(fit: Fit, phases: PhaseSet, used: pd.DataFrame) -> Iterator[PropertyPrior]:
    """Yield, by the best rule that applies, a prior on each of `fit.estimates` that is unmeasured.

    A measured enthalpy of formation counts as a measured Gibbs energy.
    """
    quantity_of = used["kind"].map(lambda name: kinds.get(name).quantity)
    measured = set(zip(used["phases"], quantity_of.replace("enthalpy", "gibbs"), strict=True))
    references = _on_calorimetric_level(used[quantity_of == "enthalpy"])
    oxides = [oxide.composition for oxide in minerals.oxides()]
    for phase in phases.pure.values():
        target = minerals.described(phase)
        # The rules build minerals out of oxides, and say nothing of an oxide's own polymorphs.
        if phase.model.is_fluid or target.composition in oxides:
            continue
        unknown_volume = "volume" in fit.estimates and (phase.name, "volume") not in measured
        if unknown_volume or not target.values["volume"] > 0:
            target = replace(target, values={})
        for quantity in fit.estimates:
            if (phase.name, quantity) not in measured:
                yield from _priors(target, quantity, references)


def _priors(
    target: Mineral, quantity: str, references: Sequence[Mineral]
) -> Iterator[PropertyPrior]:
    found = rules.estimates(target, quantity, references)
    for estimate, error in trials.ranked(found, target)[:1]:
        source = f"an estimate by the rule of {estimate.rule} ({estimate.basis})"
        temperatures = NODES if quantity == "heat_capacity" else [T_REF]
        # An estimate misses in the same way at all nodes, so together they count as one.
        errors = np.ravel(error) * np.sqrt(len(temperatures))
        for T, value, sigma in zip(temperatures, np.ravel(estimate.value), errors, strict=True):
            yield PropertyPrior(target.name, quantity, float(value), sigma, source, T=T)


def _on_calorimetric_level(enthalpies: pd.DataFrame) -> list[Mineral]:
    """Return the references, with G moved from the printed level of aluminium to that measured."""
    references = minerals.printed_references()
    measured = enthalpies.groupby("phases")["value"].mean()
    offsets = [
        (measured[mineral.name] - mineral.values["enthalpy"]) / mineral.composition["Al"]
        for mineral in references
        if mineral.name in measured and "Al" in mineral.composition
    ]
    offset = np.median(offsets) if offsets else 0.0

    def moved(mineral: Mineral) -> Mineral:
        gibbs = mineral.values["gibbs"] + offset * mineral.composition.get("Al", 0)
        return replace(mineral, values={**mineral.values, "gibbs": gibbs})

    return list(map(moved, references))
