"""Oxide analyses, in weight or mole per cent, as mole fractions of a solution."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.core import formula
from lithotherm.core.chemistry import in_terms_of, rank
from lithotherm.core.constants import Array
from lithotherm.measurements.kinds.base import Column
from lithotherm.phases import Solution

COLUMNS = tuple(
    Column(f"{{oxide}}_{basis}_pct", required=False, lower=0, upper=110) for basis in ("wt", "mol")
)
_TOTALS = (95.0, 105.0)  # per cent


def oxide_columns(rows: pd.DataFrame, prefix: str = "") -> dict[str, tuple[str, str]]:
    """Return the oxide and the basis ("wt" or "mol") of each column of an analysis."""
    matches = (re.fullmatch(rf"{prefix}([A-Z][\w.]*)_(wt|mol)_pct", name) for name in rows.columns)
    return {match[0]: (match[1], match[2]) for match in matches if match}


def is_analysed(rows: pd.DataFrame, prefix: str = "") -> np.ndarray:
    """Return which rows give an analysis."""
    return rows[list(oxide_columns(rows, prefix))].notna().any(axis=1).to_numpy()


def unsuited(solution: Solution) -> str:
    """Return why an analysis does not give a solution's state as mole fractions, or ""."""
    if not solution.site_formulas:
        return ""
    if rank([end.elements for end in solution.ends]) < len(solution.ends):
        return f"{solution.name} has a state of order, which this kind does not solve for."
    if (solution.sites.vertices() < 0).any():
        return f"{solution.name} allows negative proportions, which this kind does not take."
    return ""


def _amounts(rows: pd.DataFrame, solution: Solution, prefix: str) -> tuple[Array, Array]:
    """Return the moles of components that each oxide brings, and their relative errors."""
    columns = oxide_columns(rows, prefix)
    oxides = [formula.parse(oxide) for oxide, _ in columns.values()]
    by_weight = [basis == "wt" for _, basis in columns.values()]
    masses = np.where(by_weight, list(map(formula.molar_mass, oxides)), 1)
    values = np.nan_to_num(rows[list(columns)].to_numpy(float))
    errors = rows[[f"{name}_err" for name in columns]].to_numpy(float)
    each = in_terms_of(oxides, [end.elements for end in solution.ends])
    amounts = np.where(values[..., None] > 0, (values / masses)[..., None] * each, 0)
    return amounts, errors / np.where(values > 0, values, np.nan)


def fractions(rows: pd.DataFrame, solution: Solution, prefix: str = "") -> Array:
    """Return mole fractions; NaN with no analysis, or with an oxide that the solution lacks."""
    moles = _amounts(rows, solution, prefix)[0].sum(axis=1)
    total = moles.sum(axis=1, keepdims=True)
    return moles / np.where((total > 0) & (moles >= 0).all(axis=1, keepdims=True), total, np.nan)


def shifts(rows: pd.DataFrame, solution: Solution, default: float, prefix: str = "") -> list[Array]:
    """Return the change in the mole fractions that one sigma of each oxide makes.

    Where no error is stated, that of a mole fraction is `default` at one half, and falls toward
    either end as a counting error does.
    """
    amounts, stated = _amounts(rows, solution, prefix)
    amounts = amounts / amounts.sum(axis=(1, 2), keepdims=True)
    shares = amounts.sum(axis=2)
    relative = np.where(stated > 0, stated, 2 * default / np.sqrt(np.maximum(shares, 1e-12)))
    moves = (amounts - shares[..., None] * amounts.sum(axis=1, keepdims=True)) * relative[..., None]
    return list(moves.swapaxes(0, 1))


def problems(
    rows: pd.DataFrame, solution: Solution, prefix: str = ""
) -> Iterator[tuple[int, str, str]]:
    """Yield (line, column, cause and remedy) for each analysis that cannot be used."""
    columns, rows = oxide_columns(rows, prefix), rows[is_analysed(rows, prefix)]
    usable = ~np.isnan(fractions(rows, solution, prefix).sum(axis=1))
    for (_, row), fits in zip(rows.iterrows(), usable, strict=True):
        given = [name for name in columns if not np.isnan(row[name])]
        column, total = given[0].removeprefix(prefix), row[given].sum()
        if len({columns[name][1] for name in given}) > 1:
            yield row["line"], column, "It mixes weight and mole per cent. Give one of them."
        elif not _TOTALS[0] <= total <= _TOTALS[1]:
            yield (
                row["line"],
                column,
                f"The oxides add up to {total:.4g} %. Give every one of them.",
            )
        elif not fits and not unsuited(solution):
            made_of = f"{solution.name} is made of {', '.join(solution.components)}"
            yield row["line"], column, f"These oxides do not fit: {made_of}. Exclude the row."
