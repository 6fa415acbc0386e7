"""The runs on melts that a diagram can show."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lithotherm.core import formula
from lithotherm.core.chemistry import in_terms_of, rows_in_terms_of
from lithotherm.core.constants import BAR, Array
from lithotherm.diagrams.drawing import style
from lithotherm.measurements import analyses
from lithotherm.measurements.kinds.liquidus import SECOND
from lithotherm.phases import Solution

_TRACE = 1e-6  # moles by which a run may lie beyond an edge of a diagram


def used(measurements: pd.DataFrame, kind: str, P: float | None = None) -> pd.DataFrame:
    """Return the fitted rows of a kind, if need be only those at one pressure."""
    if "kind" not in measurements:
        return pd.DataFrame(columns=["study", "P", "T", "phases", "outlier"])
    rows = measurements[measurements["used"] & (measurements["kind"] == kind)]
    return rows if P is None else rows[np.isclose(rows["P"], P, rtol=0.02, atol=2 * BAR)]


def analysed(
    rows: pd.DataFrame, melt: Solution, formulas: Sequence[str]
) -> tuple[pd.DataFrame, Array]:
    """Return a row for each analysed melt that the formulas can make, and its mole fractions."""
    x = np.vstack([analyses.fractions(rows, melt, prefix) for prefix in ("", SECOND)])
    return within(pd.concat([rows, rows]), x, melt, formulas)


def within(
    rows: pd.DataFrame, x: Array, melt: Solution, formulas: Sequence[str]
) -> tuple[pd.DataFrame, Array]:
    """Return the rows whose melt, x, the formulas can make, and their mole fractions in it."""
    each = in_terms_of(list(map(formula.parse, formulas)), [end.elements for end in melt.ends])
    moles = rows_in_terms_of(x, np.nan_to_num(each))
    inside = (moles > -_TRACE).all(axis=1) & np.isfinite(each).all()
    return rows[inside], moles[inside] / moles[inside].sum(axis=1, keepdims=True)


def plot(axes: Axes, rows: pd.DataFrame, x: Array, y: Array) -> None:
    """Draw runs with a symbol a study, and open if the fit down-weighted them."""
    for study, symbol in style.study_symbols(rows["study"]).items():
        own, outlier = (rows["study"] == study).to_numpy(), rows["outlier"].to_numpy(bool)
        look: dict[str, Any] = symbol | {"zorder": 5, "markersize": 4}
        axes.plot(x[own & ~outlier], y[own & ~outlier], **look)
        look |= {"label": "_", "markerfacecolor": "none"}
        axes.plot(x[own & outlier], y[own & outlier], **look)
