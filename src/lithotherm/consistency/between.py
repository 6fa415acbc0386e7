"""Compare a phase between the joint fit, the systems' fits and the printed sets."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from lithotherm.consistency.findings import Finding, Outcome, amount, place
from lithotherm.consistency.settings import Consistency
from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.dataset import Dataset
from lithotherm.models.base import PROPERTIES
from lithotherm.phases import Phase

CHANGE = "gibbs_change"  # G less its value at 298.15 K and 1 bar, which no reference state affects
# Adopted and printed figures carry no error, so no difference is judged against less than this
# share of the property (of its change, for G).
LEAST_ERRORS = {
    "gibbs": 0.005,
    CHANGE: 0.005,
    "entropy": 0.005,
    "volume": 0.002,
    "heat_capacity": 0.01,
}

Values = dict[str, tuple[Array, Array]]  # quantity -> values and errors; NaN where not comparable


def between_systems(
    joint: Dataset, others: Mapping[str, Dataset], settings: Consistency
) -> Outcome:
    """Return the largest difference of each property, for each phase and pair of datasets.

    The conditions are those of the phase's measurements, within the range of both models. A
    system counts only for the phases that it refits, and makes a finding only of a property that
    it refits. The fits share data, so they are not
    independent: a difference measures the effect of the model, and of the data left out.
    """
    table = []
    used = joint.residuals[joint.residuals["used"]]
    rows = used.assign(phase=used["phases"].str.split("; ")).explode("phase").groupby("phase")
    for name, runs in rows:
        if name not in joint.phase_set.pure or name not in joint.uncertainty.free:
            continue
        top = np.maximum(runs[["P", "T"]].quantile(0.9).to_numpy(), [P_REF, 600])
        grid = np.meshgrid(np.linspace(P_REF, top[0], 4), np.linspace(T_REF, top[1], 7))
        P, T = (axis.ravel() for axis in grid)
        found = {}
        for label, dataset in {joint.name: joint, **others}.items():
            phase = dataset.phase_set.find(name)
            refitted = not dataset.uncertainty.labels or (
                phase and phase.key in dataset.uncertainty.free
            )
            if (
                isinstance(phase, Phase)
                and refitted
                and phase.elements == joint.phase_set.pure[name].elements
            ):
                level = settings.own_level.get(dataset.metadata.get("compare") or label, [])
                found[label] = _values(dataset, phase, P, T, set(level).isdisjoint(phase.elements))
        fitted = [
            label for label in found if label == joint.name or others[label].uncertainty.labels
        ]
        printed = [(joint.name, label) for label in found if label not in fitted]
        for one, other in [*combinations(fitted, 2), *printed]:
            for quantity in LEAST_ERRORS:
                (a, a_error), (b, b_error) = found[one][quantity], found[other][quantity]
                size = np.abs(found[one][CHANGE if quantity == "gibbs" else quantity][0])
                error = np.maximum(np.hypot(a_error, b_error), LEAST_ERRORS[quantity] * size)
                sigma = np.abs(b - a) / np.where(error > 0, error, np.nan)
                if not np.isnan(sigma).all():
                    k = np.nanargmax(sigma)
                    unit = PROPERTIES.get(quantity, "J/mol")
                    where = (P[k], T[k], b[k] - a[k], error[k], unit, sigma[k])
                    table.append((name, one, other, bool(b_error.any()), quantity, *where))
    columns = ["phase", "dataset", "other", "other_fitted", "quantity", "P", "T"]
    result = pd.DataFrame(table, columns=[*columns, "difference", "error", "unit", "sigma"])
    result = result.sort_values("sigma", ascending=False, kind="stable")
    flagged = result[(result["dataset"] == joint.name) & result["other_fitted"]]
    flagged = flagged[flagged["sigma"] > settings.sigma].drop_duplicates("phase")
    findings = [
        Finding("systems", _text(row), row.sigma, subject=row.phase) for row in flagged.itertuples()
    ]
    return Outcome({"between_systems": result}, findings)


def _text(row: Any) -> str:
    quantity = row.quantity.replace("_", " ").replace("gibbs", "Gibbs energy")
    return (
        f"The system {row.other} puts the {quantity} of {row.phase} "
        f"{amount(row.difference, row.unit)} {'above' if row.difference > 0 else 'below'} the "
        f"joint fit's ({row.sigma:.1f} σ), at {place(row.P, row.T)}."
    )


def _values(dataset: Dataset, phase: Phase, P: Array, T: Array, same_level: bool) -> Values:
    uncertainty, inside = dataset.uncertainty, phase.limits.contains(P, T)
    values, gradients = {}, {}
    for quantity in [name for name in LEAST_ERRORS if name != CHANGE]:
        values[quantity] = phase.evaluate(quantity, P, T)
        gradients[quantity] = uncertainty.gradient({phase: 1.0}, quantity, P, T)
    # The first point is the reference state.
    values[CHANGE] = values["gibbs"] - values["gibbs"][0]
    gradients[CHANGE] = {i: slope - slope[0] for i, slope in gradients["gibbs"].items()}
    found: Values = {}
    for quantity, gradient in gradients.items():
        comparable = (
            inside & ~uncertainty.undetermined(gradient) & (same_level or quantity != "gibbs")
        )
        error = uncertainty.error(gradient) + np.zeros(len(P))
        found[quantity] = (np.where(comparable, values[quantity], np.nan), error)
    return found
