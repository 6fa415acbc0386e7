"""Models of solutions: thermodynamic identities, their limits, and Fei's printed fits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core.constants import GPA, P_REF, R
from lithotherm.diagrams.kinds.mixing_models import refits
from lithotherm.measurements.ingest import read_measurements
from lithotherm.models import excess
from lithotherm.phases import Solution
from lithotherm.retrieval import selection
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config

ROOT = Path(__file__).parents[2]
DEVIATIONS = pd.read_csv(ROOT / "tests/data/fei1989/binary_deviations.csv")
PURE = lithotherm.load("fei1989").phase_set.pure
ENDS = tuple(PURE[name] for name in ("periclase", "wustite", "ferric wustite", "stishovite"))
BINARY = {"WH12": 9000, "WH21": 4000, "WS12": 1.5, "WV12": 2e-7}
TERNARY = BINARY | {"WH13": -6000, "WH31": 2000, "WH23": 7000, "WH32": 12000}
# Components 1 and 2 differ on site a; component 3 is half another species on site b.
SITES = {"n1a1": 3, "n2a2": 3, "n3a1": 3, "n1b1": 2, "n2b1": 2, "n3b1": 1, "n3b2": 1}


def solution(model, components, values):
    return Solution("test", ENDS[:components], model, values, excess.get(model).limits)


SOLUTIONS = [
    solution("margules", 4, TERNARY | {"WH14": 5000, "sites": 2}),
    solution("wohl", 4, TERNARY | {"C123": 3000}),
    solution("hillert", 3, TERNARY),
    solution("wilson", 3, TERNARY),
    solution("nrtl", 3, TERNARY | {"alpha": 0.3}),
    solution("quasi_chemical", 2, {"WH12": 30000, "Z": 8, "q1": 0.4}),
    solution("flory_huggins", 3, {}),
    solution("fei_van_laar", 4, {"WH12": 9000, "WC12": 1e-3, "WH13": 5000, "WH34": 2000}),
    solution("ideal_sites", 3, SITES),
]
each_model = pytest.mark.parametrize("phase", SOLUTIONS, ids=lambda phase: phase.model_name)
amounts = st.lists(st.floats(0.05, 1), min_size=4, max_size=4).map(np.array)


@each_model
@given(moles=amounts, P=st.floats(1e5, 20 * GPA), T=st.floats(600, 2000))
def test_potentials_are_the_derivatives_of_gibbs_and_obey_gibbs_duhem(phase, moles, P, T):
    n, step = moles[: len(phase.ends)], 1e-5
    ahead, behind = (n + sign * step * np.eye(len(n)) for sign in (1, -1))

    def total(n):
        return n.sum(-1) * phase.mixing_gibbs(P, T, n / n.sum(-1, keepdims=True))

    def potentials(n):
        return phase.mixing("gibbs", P, T, n / n.sum(-1, keepdims=True))

    slopes = (total(ahead) - total(behind)) / (2 * step)
    np.testing.assert_allclose(potentials(n), slopes, atol=0.01)
    # Each potential moves by about RT x step, some 0.1 J.
    np.testing.assert_allclose((potentials(ahead) - potentials(behind)) @ n, 0, atol=1e-4)


@each_model
def test_a_pure_component_has_unit_activity_and_the_others_stay_finite(phase):
    potentials = phase.mixing("gibbs", GPA, 1200, np.eye(len(phase.ends)))
    np.testing.assert_allclose(np.diag(potentials), 0, atol=1e-3)
    assert np.isfinite(potentials).all()
    assert not phase.model.problems(phase.values, len(phase.ends))


@given(st.floats(0.01, 0.99))
def test_margules_has_the_activity_coefficient_of_the_thesis(x1):
    P, T, x2 = 5 * GPA, 1500, 1 - x1
    W12, W21 = (H - T * 1.5 + P * 2e-7 for H in (9000, 4000))  # WS and WV hold for both orders
    expected = R * T * np.log(x1) + x2**2 * (W12 + 2 * x1 * (W21 - W12))
    phase = solution("margules", 2, BINARY | {"sites": 2})
    assert phase.mixing("gibbs", P, T, [x1, x2])[0] == pytest.approx(2 * expected)
    volume = phase.mixing("volume", P, T, [x1, x2]) @ [x1, x2]
    assert volume == pytest.approx(2 * x1 * x2 * 2e-7, rel=1e-4)


@pytest.mark.parametrize("model", ["wohl", "hillert"])
@pytest.mark.parametrize("x", [[0.3, 0.7, 0], [0.3, 0, 0.7], [0, 0.3, 0.7]])
def test_ternary_models_agree_with_kohlers_on_each_binary(model, x):
    found, kohler = (solution(m, 3, TERNARY).mixing_gibbs(GPA, 900, x) for m in (model, "margules"))
    assert found == pytest.approx(kohler)


@pytest.mark.parametrize("model", ["margules", "wohl", "hillert"])
def test_with_symmetric_binaries_each_ternary_model_is_a_regular_solution(model):
    x, W = np.array([0.2, 0.3, 0.5]), {"WH12": 9000, "WH13": -6000, "WH23": 7000}
    excess = 9000 * x[0] * x[1] - 6000 * x[0] * x[2] + 7000 * x[1] * x[2]
    expected = excess + R * 900 * x @ np.log(x)
    assert solution(model, 3, W).mixing_gibbs(GPA, 900, x) == pytest.approx(expected)


def test_flory_huggins_mixes_by_volume_fractions():
    x, phase = np.array([0.25, 0.75]), solution("flory_huggins", 2, {"size1": 3, "size2": 1})
    assert phase.mixing_gibbs(GPA, 900, x) == pytest.approx(R * 900 * np.log(0.5))


def test_site_activities_are_products_of_site_fractions_scaled_to_the_pure_component():
    activities = np.exp(SOLUTIONS[-1].mixing("gibbs", GPA, 900, [0.5, 0.3, 0.2]) / (R * 900))
    expected = [0.7**3 * 0.9**2, 0.3**3 * 0.9**2, 4 * 0.7**3 * 0.9 * 0.1]
    np.testing.assert_allclose(activities, expected)


@pytest.mark.parametrize(
    ("model", "components", "values", "faulty"),
    [
        ("margules", 2, {"WH13": 1}, "WH13"),
        ("hillert", 2, {}, "components"),
        ("nrtl", 2, {}, "alpha"),
        ("wilson", 2, {"size2": 1}, "size2"),
        ("wohl", 3, {"C321": 1}, "C321"),
        ("ideal_sites", 2, {"n1a1": 2, "n2a2": 1}, "n1a1"),
    ],
)
def test_parameters_that_do_not_suit_a_model_are_faults(model, components, values, faulty):
    assert [name for name, _ in excess.get(model).problems(values, components)] == [faulty]


@pytest.fixture(scope="module")
def joins():
    config = load_config(ROOT / "config.yaml")
    phases, _ = selection.phases_of(config.fits["joins"], ROOT)
    path = ROOT / "raw_data/measurements/calorimetry/excess_enthalpy.csv"
    return config, read_measurements(path, phases)


@pytest.mark.parametrize("model", DEVIATIONS["model"].unique())
def test_printed_parameters_give_the_printed_deviations(joins, model):
    config, rows = joins
    files = [*config.fits["joins"].phase_files[:2], f"raw_data/systems/joins/{model}"]
    fit = config.fits["joins"].model_copy(update={"phase_files": files})
    phases, _ = selection.phases_of(fit, ROOT)
    free = {"redlich_kister": 3, "quasi_chemical": 1}.get(model, 2)
    for row in DEVIATIONS[DEVIATIONS["model"] == model].itertuples():
        if (model, row.solution) == ("redlich_kister", "diopside-enstatite join"):
            continue  # its printed A1 does not give its printed D
        phase, own = phases.solutions[row.solution], rows[rows["solution"] == row.solution]
        x = np.stack([own["x"], 1 - own["x"]], axis=-1)
        misfit = (x * phase.mixing("enthalpy", P_REF, 970, x)).sum(axis=-1) - own["value"]
        deviation = np.sqrt((misfit**2).sum() / (len(own) - free)) / phase.values["sites"]
        assert deviation == pytest.approx(1000 * row.D_kJ_per_site, abs=20), row.solution


def test_an_unweighted_fit_from_nothing_finds_the_printed_margules_parameter(joins):
    config, rows = joins
    name = "diopside-enstatite join"
    vague = {"prior": 0, "error": 1e6}
    fit = config.fits["joins"].model_dump() | {"parameters": {name: {"WH12": vague, "WH21": vague}}}
    config = config.model_copy(update={"fits": {"joins": type(config.fits["joins"])(**fit)}})
    fitted = retrieve(config, "joins", rows.assign(value_err=1000.0), ROOT)
    assert fitted.phase_set.solutions[name].values["WH12"] == pytest.approx(65923, abs=200)


def test_wilsons_model_fits_every_join_worse_than_margules_as_the_paper_finds(joins):
    config, rows = joins
    margules = retrieve(config, "joins", rows, ROOT)
    wilson = refits.refit(margules, "raw_data/systems/joins/wilson", ROOT)
    table = refits.compare({"Margules": margules, "Wilson": wilson})
    assert list(table["model"]) == ["Margules", "Wilson"] * 4
