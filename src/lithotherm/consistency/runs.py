"""Single measurements that the rest contradict, and pressure scales that are off."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from lithotherm.consistency.findings import (
    Finding,
    Outcome,
    amount,
    describe,
    listed,
    place,
    sentence,
)
from lithotherm.consistency.state import FitState
from lithotherm.core.constants import ZERO_CELSIUS
from lithotherm.retrieval.problem import PRIOR

_MOST_OF_A_SERIES = 3  # findings on one study and subject; `series` describes the rest
_CELSIUS_MATCH = 0.25  # how near to 273 K a shift must be to suggest a wrong unit


def contradicted_rows(state: FitState) -> Outcome:
    """Predict each row from all the others, by dividing its own factor out of the posterior."""
    posterior = state.posterior
    variance = np.maximum(posterior.normal.variances(), 1e-30)
    mean = state.linear.z(posterior.mean)
    rest_variance = variance / np.maximum(1 - posterior.precision * variance, 1e-12)
    rest_mean = rest_variance * (mean / variance - posterior.shift)
    z = rest_mean / np.sqrt(1 + rest_variance)
    rows = state.rows.assign(z_alone=z, off_by=rest_mean * state.rows["sigma"], miss=state.miss(z))
    rows = rows[(rows["kind"] != PRIOR) & (rows["miss"] > state.settings.sigma)]
    rows = rows.sort_values("miss", ascending=False, kind="stable").drop_duplicates("label")
    # Among n Gaussian rows the largest miss is about sqrt(2 ln n), so long series get more room.
    sizes = state.rows.groupby(["study", "kind", "subject"])["label"].transform("nunique")
    by_chance = np.sqrt(state.settings.sigma**2 + 2 * np.log(sizes[rows.index]))
    rows = rows[rows["one_sided"] | (rows["miss"] > by_chance)]
    shown = rows.groupby(["study", "subject"]).head(_MOST_OF_A_SERIES)
    findings = [
        Finding("run", _text(state, r), r.miss, r.study, r.subject, r.id, r.file, int(r.line))
        for r in shown.itertuples()
    ]
    columns = ["study", "kind", "subject", "P", "T", "off_by", "unit", "z_alone", "file", "line"]
    return Outcome({"contradicted": rows[columns]}, findings)


def _text(state: FitState, row: Any) -> str:
    size = amount(row.off_by, row.unit)
    if row.family == "equilibrium":
        where = "on the wrong side of" if row.one_sided else "off"
        text = f"lies {row.miss:.1f} σ ({size}) {where} the equilibrium that the other data give"
    else:
        side = "below" if row.off_by > 0 else "above"
        text = f"lies {size} ({row.miss:.1f} σ) {side} what the other data give"
    rows = state.rows
    others = rows[(rows["subject"] == row.subject) & (rows["study"] != row.study)]
    others = others[others["kind"] == row.kind]["study"].value_counts().index
    against = f" The same is measured by {listed(others)}." if len(others) else ""
    shift = -row.off_by / row.by_temperature if row.by_temperature else 0.0
    hint = unit_hint(shift) if row.one_sided else ""
    return f"{sentence(describe(row))} {text}.{against}{hint}"


def unit_hint(shift: float) -> str:
    """Return a hint if temperatures would fit after a shift of about 273 K."""
    if abs(abs(shift) / ZERO_CELSIUS - 1) > _CELSIUS_MATCH:
        return ""
    return " Was kelvin typed as Celsius?" if shift < 0 else " Was Celsius typed as kelvin?"


def pressure_scales(state: FitState) -> Outcome:
    """List the fitted corrections to the studies' pressures, and their means by scale."""
    offsets, runs = state.dataset.tables["offsets"], state.dataset.residuals
    runs = runs[runs["used"]].groupby(["study", "kind"])
    typical = runs.agg(P=("P", "median"), T=("T", "median"), scale=("pressure_scale", "max"))
    table = offsets[offsets["offset"] == "scale"].join(typical, on=["study", "kind"])
    table = table.assign(sigma=table["size"].abs() / table["size_error"])
    table = table.sort_values("sigma", ascending=False, kind="stable")
    findings = []
    for row in table[table["sigma"] > state.settings.sigma].itertuples():
        scale = f", on the {row.scale} scale," if row.scale else ""
        text = (
            f"The pressures of {row.study}{scale} lie {abs(row.size):.1f} ± {row.size_error:.1f} % "
            f"{'below' if row.size > 0 else 'above'} those of the other studies: "
            f"{amount(row.size / 100 * row.P, 'Pa')} at its typical run, {place(row.P, row.T)}. "
            "The fit corrects them by that much; believing them would move the curves instead."
        )
        findings.append(Finding("pressure_scale", text, row.sigma, row.study, detail=row.kind))
    named = table[table["scale"] != ""].assign(weight=lambda t: t["size_error"] ** -2)
    sums = named.assign(total=named["size"] * named["weight"]).groupby(["scale", "kind"])
    by_scale = pd.DataFrame(
        {"studies": sums.size(), "percent": sums["total"].sum() / sums["weight"].sum()}
    )
    table = table.rename(columns={"size": "percent", "size_error": "percent_error"})
    columns = ["study", "kind", "scale", "P", "percent", "percent_error", "sigma"]
    tables = {"pressure_offsets": table[columns], "pressure_scales": by_scale.reset_index()}
    return Outcome(tables, findings)
