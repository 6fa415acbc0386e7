"""Refit the solutions of a fit under other models of mixing, and compare the misfits."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from lithotherm.dataset import Dataset
from lithotherm.retrieval.fit import retrieve
from lithotherm.retrieval.settings import Config, Fit


def refit(dataset: Dataset, phase_file: str, root: str | Path = ".") -> Dataset:
    """Run a dataset's own fit again on its own rows, with some phases replaced from a file."""
    settings, name = dataset.metadata["config"], dataset.metadata["name"]
    files = [path for path in settings["fit"]["phase_files"] if path != phase_file]
    fit = Fit.model_validate(settings["fit"] | {"phase_files": [*files, phase_file]})
    config = Config.model_validate({"errors": settings["errors"], "fits": {name: fit}})
    measured = dataset.residuals.columns.get_loc("used")  # what follows is the fit's own
    return retrieve(config, name, dataset.residuals.iloc[:, :measured], root)


def compare(fits: Mapping[str, Dataset]) -> pd.DataFrame:
    """Return, for each solution and model, the deviation sqrt(SSR / (n - p)) and its like in z.

    That deviation is the D of Fei, Saxena and Eriksson (1986); p counts the free parameters.
    """
    table = []
    for model, dataset in fits.items():
        rows = dataset.residuals
        for name, own in rows[rows["used"]].groupby("subject"):
            free = len(dataset.uncertainty.free[dataset.phase_set.solution(name).key])
            freedom = len(own) - free or np.nan
            deviations = np.sqrt((own[["misfit", "z"]] ** 2).sum() / freedom)
            table.append((name, model, len(own), free, *deviations))
    columns = ["solution", "model", "rows", "parameters", "deviation_J_per_mol", "deviation_in_z"]
    found = pd.DataFrame(table, columns=columns)
    return found.sort_values(["solution", "deviation_in_z"], ignore_index=True)
