"""Misfits of coexisting compositions in mole fraction, which is how people judge them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lithotherm.measurements.exchange import can_exchange, equilibrium_fraction
from lithotherm.phases import PhaseSet

KIND = "coexistence"
ALL = "all pairs"


def fraction_misfits(phases: PhaseSet, rows: pd.DataFrame) -> pd.Series:
    """Return predicted less measured x of each row's phase, given its partner's, P and T.

    It is 0 where a run that stopped short of equilibrium lies on the side from which it came, and
    NaN where `phases` lacks either solution as a binary.
    """
    misfit = pd.Series(np.nan, index=rows.index)
    for (phase, partner, element), runs in rows.groupby(["phase", "partner", "element"]):
        if can_exchange(phases, phase, partner, element):
            P, T, given = (runs[name].to_numpy() for name in ("P", "T", "x_partner"))
            off = equilibrium_fraction(phases, phase, partner, element, P, T, given) - runs["x"]
            misfit[runs.index] = off.mask(off * runs["approach"] > 0, 0.0)
    return misfit


def summarise(residuals: pd.DataFrame, sets: dict[str, PhaseSet]) -> pd.DataFrame:
    """Return the rms misfit in x under each named set, for the rows that a fit used.

    There is a row for all pairs, for each pair, and for each study of a pair that has several.
    No study's offset is applied, and outliers count in full.
    """
    rows = residuals[residuals["used"] & (residuals["kind"] == KIND)]
    if rows.empty:
        return pd.DataFrame(columns=["pair", "studies", "runs", *sets])
    squares = pd.DataFrame({name: fraction_misfits(one, rows) ** 2 for name, one in sets.items()})

    def entry(pair: str, some: pd.DataFrame) -> dict[str, object]:
        studies = some["study"].unique()
        rms = np.sqrt(squares.loc[some.index].mean(skipna=False))
        named = studies[0] if len(studies) == 1 else "all"
        return {"pair": pair, "studies": named, "runs": len(some), **rms}

    table = [entry(ALL, rows)]
    for pair, runs in rows.groupby(rows["phase"] + " against " + rows["partner"]):
        table.append(entry(pair, runs))
        if runs["study"].nunique() > 1:
            table += [entry(pair, some) for _, some in runs.groupby("study")]
    return pd.DataFrame(table)
