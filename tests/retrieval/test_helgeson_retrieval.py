import numpy as np
import pandas as pd
import pytest

import lithotherm
from lithotherm import InputError
from lithotherm.core import resources
from lithotherm.core.constants import BAR, T_REF
from lithotherm.measurements.ingest import ingest, read_measurements
from lithotherm.retrieval.fit import retrieve
from lithotherm.retrieval.settings import Fit
from lithotherm.workflow.config import load_config

pytestmark = pytest.mark.filterwarnings("ignore::lithotherm.RangeWarning")

CONFIG = load_config(resources.PROJECT / "config.yaml")
OWN_FITS = [name for name, fit in CONFIG.fits.items() if fit.compare == "helgeson1978"]
PRINTED = lithotherm.load("helgeson1978")
FOLDER = resources.PRINTED_SETS / "helgeson1978"
STEPS = [
    {"system": "first", "phases": ["kyanite"], "reactions": ["kyanite = andalusite"]},
    {"system": "second", "phases": ["sillimanite"], "reactions": ["kyanite = sillimanite"]},
]


@pytest.fixture(scope="module")
def measurements():
    return ingest(CONFIG, resources.PROJECT)


def fit(folder, rows, **settings):
    pd.DataFrame(rows).to_csv(folder / "rows.csv", index=False)
    table = read_measurements([folder / "rows.csv"], PRINTED.phase_set)
    fits = {"trial": Fit.model_validate({"phase_files": [str(FOLDER)], **settings})}
    return retrieve(CONFIG.model_copy(update={"fits": fits}), "trial", table)


def bracket(reaction, T, P=5e8, width=10):
    """Return two runs on either side of T; the right side is that of high temperature."""
    sides = {"left": T - width, "right": T + width}
    run = {"study": "lab", "reaction": reaction, "P_bar": P / BAR, "T_err_K": 2, "P_err_bar": 1}
    return [run | {"T_K": T, "grew": grew} for grew, T in sides.items()]


@pytest.mark.parametrize("name", OWN_FITS)
def test_each_refit_misses_its_measurements_by_less_than_table_8(measurements, name):
    dataset = retrieve(CONFIG, name, measurements, resources.PROJECT)
    score = dataset.tables["scores"].set_index("kind").loc["all"]
    assert score["rows"] == score["used"] > 10
    assert score["rms_z"] < score["compared_rms_z"]
    assert dataset.metadata.get("converged", True)
    assert "undetermined" not in set(dataset.parameters["status"])


def test_calorimetry_puts_corundum_3355_cal_below_table_8(measurements):
    dataset = retrieve(CONFIG, "helgeson_ash", measurements, resources.PROJECT)
    H0 = dataset.parameters.loc["corundum", "H0"]
    shift = H0["value"] - PRINTED["corundum"].enthalpy(BAR, T_REF)
    assert shift == pytest.approx(-3355 * 4.184, abs=2 * H0["error"])


def test_the_chain_centres_each_curve_in_its_bracket_and_adds_errors_linearly(tmp_path):
    rows = bracket("kyanite = andalusite", 900) + bracket("2 kyanite = 2 sillimanite", 800)
    dataset = fit(tmp_path, rows, method="helgeson", steps=STEPS)
    first, second = (dataset.reaction(step["reactions"][0]) for step in STEPS)
    assert first.temperature(5e8) == pytest.approx(900, abs=0.1)
    assert second.temperature(5e8) == pytest.approx(800, abs=0.1)
    assert dataset["andalusite"].enthalpy(BAR, T_REF) == PRINTED["andalusite"].enthalpy(BAR, T_REF)
    errors = 12 * np.array([first.entropy(5e8, 900), second.entropy(5e8, 800)])
    assert list(dataset.tables["chain"]["worst_error"]) == pytest.approx(errors.cumsum(), rel=0.02)


def test_the_chain_sides_with_the_majority_of_conflicting_runs(tmp_path):
    rows = [run for T in (898, 902, 1000) for run in bracket("kyanite = andalusite", T)]
    dataset = fit(tmp_path, rows, method="helgeson", steps=STEPS[:1])
    assert 890 < dataset.reaction("kyanite = andalusite").temperature(5e8) < 912.1
    assert dataset.tables["steps"]["violated"].item() in (1, 2)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "needs steps"),
        (STEPS[::-1], "uses kyanite before a later step"),
        (STEPS, "no usable brackets on both sides"),
        ([STEPS[0], STEPS[0]], "kyanite twice"),
        ([STEPS[0] | {"phases": ["talc"]}], "do not fix talc"),
    ],
)
def test_a_chain_that_cannot_be_run_is_refused_with_the_cause(tmp_path, steps, message):
    with pytest.raises(InputError, match=message):
        fit(tmp_path, bracket("kyanite = andalusite", 900), method="helgeson", steps=steps)


def test_estimates_hold_a_mineral_that_nobody_has_measured(tmp_path):
    (tmp_path / "new.csv").write_text(
        "phase,model,formula,source,H0,S0,V0,a1,b1,c1\n"
        "pyrope,helgeson,Mg3Al2Si3O12,test,fit,fit,113.1e-6,fit,fit,fit\n"
    )
    rows = [{"study": "lab", "phase": "quartz", "S_J_per_mol_K": 41.4}]
    dataset = fit(
        tmp_path,
        rows,
        phase_files=[str(FOLDER), str(tmp_path / "new.csv")],
        phases=["quartz", "pyrope"],
        estimates=["entropy", "heat_capacity", "gibbs"],
    )
    found, known = dataset.parameters.loc["pyrope"], lithotherm.load("hp2011")["pyrope"]
    assert set(found["status"][["H0", "S0"]]) == {"estimated"}
    assert found["value"]["H0"] == pytest.approx(
        known.enthalpy(BAR, T_REF), abs=3 * found["error"]["H0"]
    )
    assert dataset["pyrope"].heat_capacity(BAR, 600) == pytest.approx(
        known.heat_capacity(BAR, 600), rel=0.08
    )
