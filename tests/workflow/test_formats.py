"""Files in the formats of release 0.1, which every later release must open."""

import sys
from pathlib import Path

import pandas as pd
import pytest

import lithotherm
from lithotherm.measurements.ingest import read_measurements
from lithotherm.workflow.config import load_config

FOLDER = Path(__file__).parents[1] / "data/format_1"


def test_the_first_dataset_format_opens():
    dataset = lithotherm.load(FOLDER / "dataset")
    # Kyanite is ds62's, unfitted; BurnMan gives this, and agrees with our model to 1 J/mol.
    assert dataset["kyanite"].gibbs(1e9, 1000) == pytest.approx(-2711603.777, abs=1)
    written = pd.read_csv(FOLDER / "dataset/parameters.csv", index_col=["phase", "parameter"])
    pd.testing.assert_frame_equal(
        dataset.parameters[["value", "error", "status"]], written[["value", "error", "status"]]
    )
    assert dataset.reaction("kyanite = sillimanite").gibbs_error(8e8, 973) > 0
    assert len(dataset.residuals) == 6


def test_the_first_config_format_opens():
    config = load_config(FOLDER / "config.yaml")
    assert config.fits["joint"].parameters["sillimanite"]["S0"].prior == 95.4
    assert config.errors["bracket"].P_bar == 50
    assert list(config.section("diagrams")) == ["al2sio5"]


def test_the_first_measurement_format_opens():
    rows = read_measurements(FOLDER / "runs.csv", lithotherm.load("hp2011").phase_set)
    assert list(rows["kind"]) == ["bracket"] * 6
    assert list(rows.loc[0, ["P", "P_err", "T", "T_err"]]) == pytest.approx([9e8, 2e7, 973.15, 5])
    assert rows["exclude"].iloc[-1] == "The capsule leaked"


def test_modules_that_programs_and_copied_rules_import_keep_their_names():
    from lithotherm.config.fits import JOINT
    from lithotherm.config.sections.diagrams import batches
    from lithotherm.constants import R
    from lithotherm.equilibrium import aqueous
    from lithotherm.equilibrium.activity import activity_diagram
    from lithotherm.files import atomic_folder
    from lithotherm.planning.fingerprints import files_in, of_values
    from lithotherm.planning.index import rows_of
    from lithotherm.planning.plan import Plan
    from lithotherm.planning.stamps import done, remove_drafts

    assert (JOINT, round(R, 3)) == ("joint", 8.314)
    assert aqueous is sys.modules["lithotherm.calculations.aqueous.aqueous"]
    functions = [batches, activity_diagram, atomic_folder, files_in, of_values, rows_of]
    assert all(map(callable, [*functions, Plan, done, remove_drafts]))
