"""Every check copes with a joint fit that a user has cut down."""

import shutil

import pandas as pd
import pytest
import yaml

from lithotherm import InputError
from lithotherm.consistency import suite
from lithotherm.consistency.leave_out import leave_out, studies_of
from lithotherm.consistency.state import FitState
from lithotherm.core.resources import PROJECT
from lithotherm.dataset import store
from lithotherm.measurements.ingest import known_phases
from lithotherm.report.writing import write_report
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.checking import check_project
from lithotherm.workflow.config import load_config
from lithotherm.workflow.jobs import exports

REACTION = "kyanite = andalusite"
FILES = ("brackets.csv", "winter1979_volume.csv")


def configure(root, consistency=None, **fit):
    """Write a project of the Al2SiO5 polymorphs alone, and return its config."""
    (root / "raw_data/measurements").mkdir(parents=True)
    for name in FILES:
        shutil.copy(
            PROJECT / "raw_data/measurements/Al2SiO5" / name, root / "raw_data/measurements"
        )
    joint = {
        "phase_files": [str(PROJECT / "raw_data/published/hp2011")],
        "phases": ["kyanite", "andalusite", "sillimanite"],
    }
    config = {
        "errors": {"bracket": {"P_bar": 200, "T_K": 10}, "volume": {"value_percent": 0.1}},
        "fits": {"joint": joint | fit},
        "consistency": consistency or {"regions": [REACTION], "improve": [REACTION]},
    }
    (root / "config.yaml").write_text(yaml.safe_dump(config))
    return load_config(root / "config.yaml")


@pytest.mark.parametrize(
    ("fit", "experiments"),
    [
        ({"free": ["enthalpy"]}, True),
        ({"free": ["volume"], "kinds": ["volume"]}, False),
        ({}, False),
    ],
    ids=["no entropy is free", "no brackets", "nothing is free"],
)
def test_the_checks_skip_what_a_fit_cannot_have(tmp_path, fit, experiments):
    config = configure(tmp_path, **fit)
    dataset = retrieve(config, "joint", check_project(config, tmp_path), tmp_path)
    state = FitState(config, dataset, tmp_path)
    tables = suite.joint_checks(state).tables
    assert tables["regions"].empty
    assert (REACTION in set(tables["next_experiments"]["target"])) == experiments
    assert len(leave_out(state, list(studies_of(state))[:1]).tables["leave_out"]) == 1


def test_a_format_that_can_hold_no_phase_is_named_in_the_report(tmp_path):
    config, results = configure(tmp_path, free=["enthalpy"]), tmp_path / "results"
    # Brackets among polymorphs fix no level of enthalpy.
    dataset = retrieve(config, "joint", check_project(config, tmp_path), tmp_path)
    store.save(dataset, results / "dataset")
    arguments = ["--config", str(tmp_path / "config.yaml"), "--results", str(results)]
    exports.command.main(arguments, standalone_mode=False)
    assert "burnman" in set(pd.read_parquet(results / "exports/skipped.parquet")["format"])
    write_report(config, tmp_path, results, ("exports",))
    assert "BurnMan can hold no phase" in (results / "report/exports.html").read_text("utf-8")


def test_a_misspelt_target_of_the_checks_is_refused(tmp_path):
    config = configure(tmp_path, {"regions": ["kyanit = andalusite"], "improve": ["pyrop"]})
    with pytest.raises(InputError, match='(?s)improve.*mean "pyrope".*regions.*mean "kyanite"'):
        check_project(config, tmp_path)


def test_the_rows_of_a_system_stay_readable_when_its_fit_is_removed():
    config = load_config(PROJECT / "config.yaml")
    del config.fits["joins"]
    assert "pyrope-grossular join" in known_phases(config, PROJECT)
