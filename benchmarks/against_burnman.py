"""The P-V-T fit of periclase to the 61 rows of Dewaele et al. (2000), beside BurnMan.

With errors in P and T the estimators differ. BurnMan's is total least squares; ours carries those
errors into V and holds them fixed within a round. With errors in V alone, both are weighted least
squares, so that is the case in which the answers must agree.
"""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from burnman.minerals import HP_2011_ds62
from burnman.optimize.eos_fitting import fit_PTV_data
from outcome import Outcome
from timing import best_time, in_turns

import lithotherm
from lithotherm.core.resources import PRINTED_SETS, PROJECT
from lithotherm.dataset import Dataset
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.ingest import read_measurements
from lithotherm.retrieval.fit import retrieve
from lithotherm.retrieval.settings import JOINT, Fit
from lithotherm.workflow.config import load_config

_ROWS = files("burnman") / "data/input_fitting/PVT_MgO_Dewaele_et_al_2000.dat"
_FREE = {"V0": "V_0", "K0": "K_0", "K0_prime": "Kprime_0", "alpha0": "a_0"}
_SCATTER = 0.004  # of V, about that which the errors in P and T cause


def compare() -> Iterator[Outcome]:
    with tempfile.TemporaryDirectory() as name:
        rows = _read_rows(Path(name))
        yield _race("P-V-T fit of periclase, 61 rows", rows, Path(name), 20, None)
        rows = rows.assign(P_err=0.0, T_err=0.0, value_err=_SCATTER * rows["value"])
        yield _race("the same, with errors in V alone", rows, Path(name), None, 0.05)


def _race(
    work: str, rows: pd.DataFrame, folder: Path, target: float | None, tolerance: float | None
) -> Outcome:
    sides = (_our_fit(rows, folder), partial(_their_fit, rows))
    (ours, dataset), (theirs, fit) = in_turns(*(partial(best_time, side) for side in sides))
    found = dataset.parameters.loc["periclase", "value"][list(_FREE)]
    difference = (abs(found - fit.popt) / np.sqrt(np.diag(fit.pcov))).max()
    peer = f"BurnMan {version('burnman')}"
    return Outcome(work, ours, peer, theirs, target, difference, tolerance, "sigma")


def _read_rows(folder: Path) -> pd.DataFrame:
    """Read BurnMan's copy of the table, in which every row has all three errors."""
    columns = ["T_K", "T_err_K", "gauge", "P_GPa", "P_err_GPa", "V_A3", "V_err_A3"]
    table = pd.DataFrame(np.loadtxt(str(_ROWS)), columns=columns).drop(columns="gauge")
    path = folder / "volumes.csv"
    table.assign(study="Dewaele et al. 2000", phase="periclase", Z=4).to_csv(path, index=False)
    return read_measurements([path], lithotherm.load("hp2011").phase_set, folder)


def _our_fit(rows: pd.DataFrame, folder: Path) -> Callable[[], Dataset]:
    """Return the call that the workflow makes, with only the stated errors, as BurnMan has them."""
    minerals = pd.read_csv(PRINTED_SETS / "hp2011/minerals.csv", dtype=str)
    periclase = minerals[minerals["phase"] == "periclase"].dropna(axis=1)
    periclase.to_csv(folder / "periclase.csv", index=False)
    settings = {
        "phase_files": ["periclase.csv"],
        "parameters": {"periclase": {name: {"free": True} for name in _FREE}},
        "outlier_sigma": 100,
    }
    changes = {
        "fits": {JOINT: Fit.model_validate(settings)},
        "errors": {"volume": ErrorModel(study_share=0)},
    }
    config = load_config(PROJECT / "config.yaml").model_copy(update=changes)
    return partial(retrieve, config, JOINT, rows, folder)


def _their_fit(rows: pd.DataFrame) -> Any:
    data = rows[["P", "T", "value"]].to_numpy(copy=True)
    covariances = rows[["P_err", "T_err", "value_err"]].to_numpy()[:, None] ** 2 * np.eye(3)
    return fit_PTV_data(HP_2011_ds62.per(), list(_FREE.values()), data, covariances, verbose=False)
