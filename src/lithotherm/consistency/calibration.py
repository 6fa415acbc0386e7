"""Test the error bars on held-out studies.

The log score is the log probability of all that a study saw, given the other studies. It must be
that of its runs together: experimenters publish the tightest pair of runs, and scored one by one
such a pair always favours wider errors, even when the errors are right.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from lithotherm.core.constants import Array
from lithotherm.retrieval.likelihood import Likelihood, hazard
from lithotherm.retrieval.linear import LinearProblem

LOG_SCORES = {"log_score": 1.0, "log_score_halved": 0.5, "log_score_doubled": 2.0}


def log_scores(study: LinearProblem) -> Array:
    """Return each row's log probability given the rows before it, for each factor on all errors.

    `study` has standard normal priors. After each row the prediction is updated by matching its
    moments. The tails are those of the fit's likelihood. For a value, the constant that does not
    depend on the factor is left out.
    """
    factors = np.array(list(LOG_SCORES.values()))
    slopes = np.hstack([study.jacobian.toarray(), study.offset_matrix.toarray()])
    mean = np.zeros((len(factors), slopes.shape[1]))
    covariance = np.tile(np.eye(slopes.shape[1]), (len(factors), 1, 1))
    scores = np.zeros((len(slopes), len(factors)))
    for k, row in enumerate(slopes):
        one_sided, threshold = study.likelihood.one_sided[k], study.likelihood.threshold[k]
        likelihood = Likelihood(np.full(len(factors), one_sided), np.full(len(factors), threshold))
        link = covariance @ row
        centre, variance = study.z0[k] / factors + mean @ row, 1 + link @ row
        z = centre / np.sqrt(variance)
        scores[k] = -likelihood.cost(z) - (0 if one_sided else np.log(factors))
        variance = variance / likelihood.weight(z)  # an outlier teaches little
        z = centre / np.sqrt(variance)
        rate = hazard(z) if one_sided else z
        shrinkage = rate * (rate - z) if one_sided else 1
        mean = mean - link * (rate / np.sqrt(variance))[:, None]
        covariance = (
            covariance - link[:, :, None] * (link * (shrinkage / variance)[:, None])[:, None]
        )
    return scores


def summarise(held_out: pd.DataFrame) -> pd.DataFrame:
    """Return, by kind, how well the rows that the rest could predict were predicted."""
    rows = held_out[held_out["predictable"]]
    names = rows["kind"].where((rows["kind"] != "bracket") | rows["one_sided"], "equilibrium_point")
    marked = rows.assign(
        right_side=(rows["z_held_out"] <= 0).astype(float).where(rows["one_sided"]),
        within_2_sigma=rows["miss"] <= 2,
    ).groupby(names)
    means = marked[["right_side", "within_2_sigma", *LOG_SCORES]].mean()
    return pd.concat([marked.size().rename("rows"), means], axis=1).reset_index()
