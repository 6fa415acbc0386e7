import warnings

import numpy as np
import pytest
import synthetic
from synthetic import AL2SIO5, truth

from lithotherm import UndeterminedWarning
from lithotherm.core import resources
from lithotherm.measurements.ingest import read_measurements
from lithotherm.phases.reading import read_phases
from lithotherm.retrieval.fit import retrieve
from lithotherm.retrieval.scoring import score


@pytest.fixture(scope="module")
def experiments():
    random = np.random.default_rng(0)
    return [synthetic.brackets(random), *synthetic.calorimetry(random)]


def run(reaction, P_kbar, T_K, grew, study="lab"):
    return {"study": study, "reaction": reaction, "P_kbar": P_kbar, "T_K": T_K, "grew": grew}


def test_95_percent_intervals_cover_the_truth_as_often_as_they_should(tmp_path):
    parameters, curves = [], []
    for seed in range(60):
        random = np.random.default_rng(seed)
        tables = synthetic.brackets(random), *synthetic.calorimetry(random)
        dataset = synthetic.fit(tmp_path, AL2SIO5, *tables)
        fitted = dataset.parameters.dropna(subset="error")
        assert len(fitted) == 6
        parameters += list(
            (fitted["value"] - truth().parameters["value"]).dropna() / fitted["error"]
        )
        for text, span in synthetic.CURVES.items():
            T = np.mean(span)
            P, reaction = truth().reaction(text).pressure(T), dataset.reaction(text)
            curves.append(reaction.gibbs(P, T) / reaction.gibbs_error(P, T))
    for z in (parameters, curves):
        coverage = np.mean(np.abs(z) < 1.96)
        print(f"coverage {coverage:.3f} of {len(z)}")
        assert 0.90 <= coverage <= 0.99


def test_two_volumes_cannot_fix_three_parameters(tmp_path):
    volumes = [
        {"study": "lab", "phase": "kyanite", "P_GPa": P, "V_m3_per_mol": V}
        for P in (4, 8)
        for V in [truth()["kyanite"].volume(P * 1e9, 298.15)]
    ]
    freed = {name: {"free": True} for name in ("V0", "K0", "K0_prime")}
    settings = {"parameters": {"kyanite": freed | {"H0": {"fix": -2.593e6}}}, "free": []}
    table = synthetic.fit(tmp_path, ["kyanite"], volumes, **settings).parameters.loc["kyanite"]
    assert set(table.index[table["status"] == "undetermined"]) == set(freed)
    assert table["error"].isna().all()


def test_a_reaction_among_undetermined_phases_is_still_computed(tmp_path, experiments):
    dataset = synthetic.fit(tmp_path, AL2SIO5, experiments[0], experiments[2])
    assert (dataset.parameters.xs("H0", level=1)["status"] == "undetermined").all()
    with pytest.warns(UndeterminedWarning):
        dataset["kyanite"].gibbs(1e9, 1000)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pressure = dataset.reaction("kyanite = sillimanite").pressure(1100)
        assert dataset["kyanite"].entropy(1e5, 300) == pytest.approx(84, abs=2)
    expected = truth().reaction("kyanite = sillimanite").pressure(1100)
    assert pressure == pytest.approx(expected, rel=0.03)


def test_an_enthalpy_bounded_on_one_side_only_is_undetermined(tmp_path):
    anchors = synthetic.calorimetry(np.random.default_rng(0), ["kyanite"])
    runs = [run("kyanite = sillimanite", P, 1000, "left") for P in (9, 10, 12)]
    dataset = synthetic.fit(tmp_path, ["kyanite", "sillimanite"], runs, *anchors, free=["H0"])
    status = dataset.parameters.xs("H0", level=1)["status"]
    assert status.to_dict() == {"kyanite": "retrieved", "sillimanite": "undetermined"}
    with pytest.warns(UndeterminedWarning):
        dataset.reaction("kyanite = sillimanite").pressure(1000)


def test_the_config_fixes_bounds_and_frees_parameters(tmp_path, experiments):
    settings = {
        "kyanite": {"S0": {"fix": 83.0}, "K0": {"error": 5e9}},
        "Andalusite": {"S0": {"max": 90.0}},
    }
    table = synthetic.fit(tmp_path, AL2SIO5, *experiments, parameters=settings).parameters
    assert table.loc[("kyanite", "S0"), ["value", "status"]].tolist() == [83.0, "adopted"]
    assert table.loc[("andalusite", "S0"), "value"] == pytest.approx(90.0, abs=1e-9)
    assert "bound" in table.loc[("andalusite", "S0"), "source"]
    assert table.loc[("kyanite", "K0"), "status"] == "estimated"
    assert 4e9 < table.loc[("kyanite", "K0"), "error"] <= 5e9


def test_dropping_a_study_drops_the_pools_that_name_it(tmp_path, experiments):
    pooled = [
        run("kyanite = sillimanite", 20 + i, 1000, "left", name)
        for i, name in enumerate(["A; B", "B", "BB"])
    ]
    dataset = synthetic.fit(tmp_path, AL2SIO5, *experiments, pooled, drop_studies={"b": "leaked"})
    rows = dataset.residuals.set_index("study")
    assert set(rows.index[~rows["used"]]) == {"A; B", "B"}
    assert "leaked" in rows.loc["B", "reason"]


def test_a_phase_switched_off_takes_its_rows_with_it(tmp_path, experiments):
    dataset = synthetic.fit(tmp_path, AL2SIO5, *experiments, phases_off={"andalusite": "a trial"})
    rows = dataset.residuals
    assert dataset.phases == ["kyanite", "sillimanite"]
    assert (rows["used"] != rows["phases"].str.contains("andalusite")).all()
    assert rows.loc[~rows["used"], "reason"].str.contains("a trial").all()


def test_a_mineral_is_added_by_a_row_in_a_phase_file(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "phase,formula,model,H0,S0,V0 [cm3/mol],cp_a,cp_b,cp_c,cp_d,"
        "alpha0,K0 [GPa],K0_prime,source\n"
        "manganosite,MnO,holland_powell,fit,60,13.2,50,0,0,0,3e-5,160,4,made up\n"
    )
    (tmp_path / "heat.csv").write_text("study,phase,dfH_kJ_per_mol\nlab,manganosite,-385\n")
    config = synthetic.config_for(None, phase_files=[str(tmp_path / "mine.csv")])
    rows = read_measurements(tmp_path / "heat.csv", read_phases([tmp_path / "mine.csv"]))
    dataset = retrieve(config, "joint", rows, resources.PROJECT)
    assert dataset["manganosite"].enthalpy(1e5, 298.15) == pytest.approx(-385e3, abs=50)
    assert dataset.residuals["default_error"].all()


def test_a_swapped_run_is_down_weighted_and_listed(tmp_path, experiments):
    errors = {"P_err_kbar": 0.4, "T_err_K": 10}
    swapped = [run("kyanite = sillimanite", 15, 1000, "right", "swapped") | errors]
    clean = synthetic.fit(tmp_path, AL2SIO5, *experiments).reaction("kyanite = sillimanite")
    dataset = synthetic.fit(tmp_path, AL2SIO5, *experiments, swapped)
    row = dataset.residuals.set_index("study").loc["swapped"]
    assert row["outlier"] and row["weight"] < 0.05
    P = clean.pressure(1000)
    assert abs(dataset.reaction(str(clean)).gibbs(P, 1000)) < 0.3 * clean.gibbs_error(P, 1000)


def test_cp_follows_its_series_and_keeps_to_the_adopted_curve_beyond(tmp_path):
    kyanite = truth()["kyanite"]
    series = [
        {"study": "lab", "phase": "kyanite", "T_K": T, "Cp_J_per_mol_K": factor * Cp}
        for T, factor in [(280, 0.5), *((T, 1 + (T - 300) * 2e-4) for T in range(300, 510, 10))]
        for Cp in [kyanite.heat_capacity(1e5, T)]
    ]
    anchors = synthetic.calorimetry(np.random.default_rng(0), ["kyanite"])
    settings = {"free_where_measured": ["heat_capacity", "compressibility"]}
    dataset = synthetic.fit(tmp_path, ["kyanite"], series, *anchors, **settings)
    T = np.array([300, 500, 2500])
    cold, warm, hot = dataset["kyanite"].heat_capacity(1e5, T) / kyanite.heat_capacity(1e5, T)
    assert warm - cold == pytest.approx(0.04, abs=0.01)
    assert hot == pytest.approx(1, abs=0.04)  # twice the prior's error
    assert "298 K" in dataset.residuals["reason"][0]
    assert dataset.parameters.loc[("kyanite", "K0"), "status"] == "adopted"


def test_a_buffered_run_counts_the_gas_at_its_fugacity(tmp_path):
    reaction, T = truth().reaction("6 hematite = 4 magnetite + O2"), 1100
    log_f = -reaction.gibbs(1e5, T) / (8.314463 * T * np.log(10))
    runs = [run(str(reaction), 0.001, T, "both") | {"log_fO2": log_f + d} for d in (0, 1)]
    rows = synthetic.measurements(tmp_path, runs)
    misfit = score(truth().phase_set, rows, synthetic.project_config().errors)["misfit"]
    np.testing.assert_allclose(misfit, [0, 8.314463 * T * np.log(10)], atol=1)
