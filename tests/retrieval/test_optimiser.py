"""The search for the maximum, where the compositions of a bracket move with the parameters."""

import pandas as pd
import synthetic

import lithotherm
from lithotherm.core import resources
from lithotherm.measurements.ingest import read_measurements
from lithotherm.retrieval.fit import retrieve

SAPPHIRINE = resources.PROJECT / "raw_data/measurements/MgO-Al2O3-SiO2-H2O/sapphirine_brackets.csv"
ALUMINOUS = ["sapphirine", "aluminous sapphirine", "pyrope", "cordierite", "mg-tschermak pyroxene"]


def test_a_fit_settles_where_full_steps_would_go_round_in_a_cycle(tmp_path):
    runs = pd.read_csv(SAPPHIRINE)
    repeats = [runs.assign(study=f"Repeat {n} " + runs.study.str.replace(";", "")) for n in "ABC"]
    pd.concat(repeats).to_csv(tmp_path / "runs.csv", index=False)
    rows = read_measurements(tmp_path / "runs.csv", lithotherm.load().phase_set)
    config = synthetic.config_for(
        None,
        phase_files=["raw_data/published/white2014"],
        free=[],
        parameters={name: {"H0": {"free": True}, "S0": {"free": True}} for name in ALUMINOUS},
    )
    assert retrieve(config, "joint", rows, resources.PROJECT).metadata["converged"]
