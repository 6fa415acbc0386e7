"""What the draws say: whether the chains agree, and how the published errors compare."""

from __future__ import annotations

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from lithotherm.core.constants import Array
from lithotherm.dataset import Dataset
from lithotherm.retrieval.linear import quadratic_form
from lithotherm.retrieval.linearisation import Linearisation
from lithotherm.retrieval.problem import Problem

# The usual limits for rank-normalised diagnostics.
_MOST_R_HAT = 1.01
_LEAST_DRAWS = 100  # effective ones, for each chain
_LOPSIDED = 1.4  # the ratio of an interval's two arms; that of a half-normal is 2.4
_EXACT_DRAWS = 100  # on which the models themselves are evaluated


def chains(draws: pd.DataFrame) -> pd.DataFrame:
    """Return a row a chain."""
    return draws.groupby("chain", as_index=False).agg(
        draws=("steps", "size"),
        step_size=("step_size", "mean"),
        steps=("steps", "mean"),
        acceptance=("acceptance", "mean"),
        divergences=("diverged", "sum"),
    )


def intervals(dataset: Dataset, values: Array) -> pd.DataFrame:
    """Return a row a parameter, from values of shape (chains, draws, parameters).

    `open_side` names the end of an undetermined parameter's interval that its vague prior sets.
    """
    table = dataset.parameters.loc[dataset.uncertainty.labels, ["unit", "status", "value"]]
    error = np.sqrt(np.diag(dataset.uncertainty.covariance))
    mean, spread = values.mean(axis=(0, 1)), values.std(axis=(0, 1), ddof=1)
    lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], axis=(0, 1))
    below, above = median - lower, upper - median
    side = np.select(
        [above > _LOPSIDED * below, below > _LOPSIDED * above], ["upper", "lower"], "both"
    )
    by_parameter = np.moveaxis(values, 2, 0)
    # Successive draws are anticorrelated but their squares are not, so these set the sd's error.
    squares = np.moveaxis(((values - mean) / spread) ** 2, 2, 0)
    return table.assign(
        error=error,
        mean=mean,
        sd=spread,
        ratio=spread / error,
        ratio_error=array_stats.mcse(squares) * spread / (2 * error),
        shift=(mean - table["value"]) / error,
        lower=lower,
        median=median,
        upper=upper,
        open_side=np.where(table["status"] == "undetermined", side, ""),
        r_hat=array_stats.rhat(by_parameter),
        ess_bulk=array_stats.ess(by_parameter),
        ess_tail=array_stats.ess(by_parameter, method="tail", prob=(0.05, 0.95)),
    ).reset_index()


def predictions(
    dataset: Dataset, problem: Problem, about: Linearisation, values: Array
) -> pd.DataFrame:
    """Return a row for each kind and subject of measurement, from values (draws, parameters).

    `ratio` and `shift` are the medians over its rows of the draws' spread and mean, in the errors
    that the covariance gives; so they test the correlations too. `curvature` is the largest rms
    difference between a row's exact and linear predictions, in the same errors, and
    `curvature_z` in the row's own.
    """
    slopes, scales = about.linear.jacobian, problem.scales
    steps = (values - about.values) / scales
    published = dataset.uncertainty.covariance / np.outer(scales, scales)
    error = np.sqrt(np.maximum(quadratic_form(slopes, published), 0))
    spread = np.sqrt(np.maximum(quadratic_form(slopes, np.atleast_2d(np.cov(steps.T))), 0))
    chosen = np.unique(np.linspace(0, len(values) - 1, _EXACT_DRAWS).astype(int))
    misses = [
        problem.exact_z(about, values[i]) - about.linear.z0 - slopes @ steps[i] for i in chosen
    ]
    # Where a draw leaves a model without a value, the linear prediction is infinitely wrong.
    missed = np.sqrt(np.where(np.isnan(misses), np.inf, np.square(misses)).mean(axis=0))
    moved = (about.rows.index >= 0) & (error > 1e-6)
    rows = pd.DataFrame(
        {"ratio": spread, "shift": slopes @ steps.mean(axis=0), "curvature": missed}
    )[moved].div(error[moved], axis=0)
    named = problem.measurements.loc[about.rows.index[moved], ["kind", "subject"]]
    rows = rows.assign(curvature_z=missed[moved], **named.to_dict("list"))
    return rows.groupby(["kind", "subject"], as_index=False).agg(
        observations=("ratio", "size"),
        ratio=("ratio", "median"),
        shift=("shift", "median"),
        curvature=("curvature", "max"),
        curvature_z=("curvature_z", "max"),
    )


def problems(intervals: pd.DataFrame, chains: pd.DataFrame) -> list[str]:
    """Return each reason not to trust the draws yet."""
    found = []
    r_hat, effective = intervals["r_hat"], intervals[["ess_bulk", "ess_tail"]].min(axis=1)
    if count := (~(r_hat <= _MOST_R_HAT)).sum():
        found.append(
            f"R-hat is above {_MOST_R_HAT}, up to {r_hat.max():.3f}, for {count} of the parameters."
        )
    if count := (~(effective >= _LEAST_DRAWS * len(chains))).sum():
        found.append(
            f"The effective draws are under {_LEAST_DRAWS} a chain for {count} of the parameters."
        )
    if count := chains["divergences"].sum():
        found.append(f"The trajectory diverged in {count} of the draws.")
    return found
