"""The measurements of one phase's properties, and their deviations from a model."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lithotherm.core.constants import P_REF, T_REF
from lithotherm.dataset import Dataset, quantities
from lithotherm.phases import Phase

AMBIENT = 1e7  # Pa; below this, a measurement counts as made at ambient pressure
_PROPERTY_OF_KIND = {
    "volume": "V",
    "volume_ratio": "V",
    "expansivity": "alpha",
    "bulk_modulus": "K_T",
    "adiabatic_modulus": "K_S",
    "heat_capacity": "Cp",
    "heat_content": "H_minus_H298",
    "entropy": "S",
}
_COLUMNS = ["study", "kind", "P", "T", "value", "value_err", "Tref", "used"]


def namesake(dataset: Dataset | None, phase: Phase) -> Phase | None:
    """Return the pure phase of the same name in another dataset, if it has one."""
    found = dataset.phase_set.find(phase.name) if dataset else None
    return found if isinstance(found, Phase) else None


def label(dataset: Dataset) -> str:
    """Return what a figure calls a dataset: a fit may have the name of its phase."""
    return f"{dataset.name} fit" if dataset.uncertainty.labels else dataset.name


def of_phase(measurements: pd.DataFrame, phase: Phase) -> pd.DataFrame:
    """Return a phase's rows with their `property`, its `measured` value and `error` in SI.

    The phase's own V at 298.15 K turns a volume ratio into a volume, and its own H refers a heat
    content to 298.15 K. `percent` is 100 (measured - calculated) / calculated, as measured.
    """
    rows = measurements.reindex(columns=[*_COLUMNS, "subject"])
    rows = rows[(rows["subject"] == phase.name) & rows["kind"].isin(_PROPERTY_OF_KIND)]
    P, T, value, error, T_ref = (
        rows[name].to_numpy(float) for name in ("P", "T", "value", "value_err", "Tref")
    )
    names = rows["kind"].map(_PROPERTY_OF_KIND).to_numpy()
    factor = np.where(rows["kind"] == "volume_ratio", phase.evaluate("volume", P_REF, T_REF), 1)
    calculated, base = np.zeros((2, len(rows)))
    for name in set(names):
        at = names == name
        calculated[at] = quantities.values(phase, name, P[at], T[at])
        if name == "H_minus_H298":
            base[at] = quantities.values(phase, name, P[at], T_ref[at])
    with np.errstate(all="ignore"):
        to_percent = 100 * factor / np.where(calculated == base, np.nan, calculated - base)
    return rows.assign(
        property=names,
        measured=value * factor + base,
        error=error * factor,
        percent=value * to_percent - 100,
        percent_error=np.abs(error * to_percent),
        used=rows["used"].eq(True),
    )


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the mean, rms and worst deviation of each study, and of all, by property."""
    table = []
    for name, group in rows.groupby("property", sort=False):
        studies = [*group.groupby("study")]
        for study, own in studies + [("all", group)] * (len(studies) > 1):
            entry = {"property": name, "study": study, "rows": len(own)}
            for prefix in ("", "compared_"):
                if (percent := own.get(f"{prefix}percent")) is not None:
                    entry[f"{prefix}mean_percent"] = percent.mean()
                    entry[f"{prefix}rms_percent"] = np.sqrt((percent**2).mean())
                    entry[f"{prefix}worst_percent"] = percent.abs().max()
            table.append(entry)
    return pd.DataFrame(table)
