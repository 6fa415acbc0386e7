"""A fit's rows at some values of its parameters, and the linear problem that they make there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from lithotherm.core.constants import Array
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.phases import PhaseSet
from lithotherm.retrieval import constraints, scoring
from lithotherm.retrieval.freedom import Free, bounds
from lithotherm.retrieval.likelihood import Likelihood
from lithotherm.retrieval.linear import LinearProblem, scale_rows
from lithotherm.retrieval.prediction import Predictor

PRIOR = "prior"  # the kind of the rows that are priors; their `study` is the prior's source

# The columns of a table, by name. A fit makes these anew in each round, and data frames are slow.
Rows = dict[str, Any]


class Linearisation:
    """The linear problem about some values of the parameters, and what its rows are."""

    def __init__(
        self,
        values: Array,
        free: Sequence[Free],
        columns: Rows,
        slopes: sparse.csr_array,
        predictors: dict[str, Predictor],
        outlier_sigma: float,
    ) -> None:
        """`slopes` holds the derivatives of the misfits by the parameters, in SI."""
        self.values, self.columns, self.predictors = values, columns, predictors
        keys = list(zip(columns["study"], columns["kind"], strict=True))
        self._groups = {key: number for number, key in enumerate(sorted(set(keys)))}
        # A row that has no value here gets no weight.
        known = np.isfinite(columns["z"])
        per_sigma = np.divide(1, columns["sigma"], out=np.zeros(len(known)), where=known)
        scales = np.array([f.scale for f in free])
        jacobian = scale_rows(slopes, per_sigma)
        jacobian.data *= scales[jacobian.indices]
        jacobian.eliminate_zeros()
        shifts = np.column_stack([columns[name] for name in scoring.SHIFTS])
        threshold = np.where(columns["kind"] == PRIOR, np.inf, outlier_sigma)
        lower, upper = bounds(free)
        self.linear = LinearProblem(
            z0=np.where(known, columns["z"], 0),
            jacobian=jacobian,
            loadings=np.nan_to_num(shifts * per_sigma[:, None]),
            group=np.array([self._groups[key] for key in keys]),
            groups=len(self._groups),
            likelihood=Likelihood(columns["one_sided"], threshold),
            prior_mean=(np.array([f.centre for f in free]) - values) / scales,
            prior_precision=(scales / np.array([f.error or f.scale for f in free])) ** 2,
            lower=(lower - values) / scales,
            upper=(upper - values) / scales,
        )

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row each: `scoring.COLUMNS`, kind, study, P, T, and the prior size of each offset.

        The index is the measurement's label, or -1 for a prior.
        """
        columns = dict(self.columns)
        return pd.DataFrame(columns, index=columns.pop("label"))

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The study and kind of each group of offsets, and its number of rows."""
        table = pd.DataFrame(list(self._groups), columns=["study", "kind"])
        return table.assign(rows=np.bincount(self.linear.group))


def observed_rows(
    kind: str, study: Any, source: Predictor, phases: PhaseSet, errors: ErrorModel | None
) -> Rows:
    """Return the rows of one kind. `study` is one name, or one for each row."""
    seen, found = source.observations, source.predict(phases)
    return {
        "label": np.full(source.size, -1) if kind == PRIOR else seen.row,
        **scoring.observation_columns(source, found),
        **scoring.offset_columns(source, found, errors),
        "kind": kind,
        "study": study,
        "P": seen.P,
        "T": seen.T,
        "by_pressure": found.by_pressure,
        "by_temperature": found.by_temperature,
    }


def constraint_rows(sums: constraints.Constraints, values: Array) -> Rows:
    """Return the rows of the config's constraints, which have no P, T or offsets."""
    misfit = sums.misfit(values)
    return {
        "label": np.full(len(misfit), -1),
        "misfit": misfit,
        "sigma": sums.sigma,
        "z": misfit / sums.sigma,
        "unit": "",
        "kind": PRIOR,
        "study": constraints.SOURCE,
        **dict.fromkeys(["one_sided", "default_error", "is_scale"], False),
        **dict.fromkeys(scoring.SHIFTS, 0.0),
    }


def join(parts: Sequence[Mapping[str, Any]], errors_of: Linearisation | None) -> Rows:
    """Put rows end to end; they keep the errors of an earlier linearisation of the same rows."""
    parts = [part for part in parts if len(part["label"])]

    def column(part: Mapping[str, Any], name: str) -> Any:
        value = part.get(name, np.nan)
        cells = np.array(value, dtype=object) if isinstance(value, str | list) else value
        return cells if np.ndim(cells) else np.full(len(part["label"]), cells)

    rows = {name: np.concatenate([column(part, name) for part in parts]) for name in parts[0]}
    if errors_of is not None and np.array_equal(rows["label"], errors_of.columns["label"]):
        rows |= {name: errors_of.columns[name] for name in ("sigma", *scoring.SHIFTS)}
        rows["z"] = rows["misfit"] / rows["sigma"]
    return rows
