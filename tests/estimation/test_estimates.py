import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import lithotherm
from lithotherm.cli import main
from lithotherm.core.constants import BAR, CALORIE, T_REF
from lithotherm.estimation import minerals, trials
from lithotherm.retrieval.estimated_priors import estimated_priors
from lithotherm.retrieval.settings import Fit

DS62 = lithotherm.load("hp2011").phase_set
NO_ROWS = pd.DataFrame({"kind": [], "phases": [], "value": []}, dtype=object)


def estimate(*arguments):
    return CliRunner().invoke(main, ["estimate", *arguments])


def priors(quantity, names, rows=NO_ROWS):
    fit = Fit(phase_files=[], estimates=[quantity])
    return list(estimated_priors(fit, DS62.subset(names), rows))


def test_the_command_gives_the_entropy_of_annite_that_the_paper_estimates():
    result = estimate(
        "KFe3AlSi3O10(OH)2", "--analogue", "muscovite", "--volume", "154.32", "--json"
    )
    best = json.loads(result.output)[0]
    assert best["basis"] == "muscovite + 3 FeO - Al2O3"
    assert best["value"] / CALORIE == pytest.approx(95.2, abs=0.05)
    assert 0 < best["error"] < 0.1 * best["value"]


def test_water_in_brackets_is_zeolitic():
    result = estimate("CaAl2Si4O12(H2O)4", "--structure", "framework")
    assert "+ 4 zeolitic H2O" in result.output
    assert "structural" not in result.output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forsterite"], "not a chemical formula"),
        (["TiO2"], "No rule applies"),
        (["MgCO3", "--analogue", "talc"], "No sum of"),
        (["MgSiO3", "--analogue", "diopsid"], 'Did you mean "diopside"'),
        (["MgSiO3", "--structure", "silicate"], "names no single class"),
        (["MgSiO3", "--volume", "nan"], "above 0"),
    ],
)
def test_bad_input_ends_in_a_message(arguments, message):
    result = estimate(*arguments)
    assert result.exit_code == 2
    assert message in result.output


def test_no_trial_estimates_a_mineral_from_itself():
    tried = trials.trials("entropy")
    assert len(tried) > 100
    assert not any(row.mineral in row.basis for row in tried.itertuples())


@pytest.mark.parametrize("quantity", ["entropy", "volume", "heat_capacity", "gibbs"])
def test_the_errors_hold_for_minerals_of_ds62_that_the_trials_never_saw(quantity):
    seen = lithotherm.load("helgeson1978")
    unseen = [
        p.name for p in DS62.pure.values() if minerals.described(p).structure and p.name not in seen
    ]
    found = priors(quantity, unseen)
    z = np.array([(p.value - DS62[p.phase].evaluate(quantity, p.P, p.T)) / p.error for p in found])
    assert len(z) >= 25
    assert np.mean(np.abs(z) < 2) >= 0.8


def test_a_measured_property_gets_no_estimate():
    rows = pd.DataFrame({"kind": ["entropy"], "phases": ["pyrope"], "value": [266.0]})
    assert [p.phase for p in priors("entropy", ["pyrope", "almandine", "H2O"], rows)] == [
        "almandine"
    ]


def test_an_estimate_of_g_follows_the_measured_level_of_aluminium():
    kyanite = lithotherm.load("helgeson1978")["kyanite"].enthalpy(BAR, T_REF)
    rows = pd.DataFrame(
        {"kind": ["formation_enthalpy"], "phases": ["kyanite"], "value": [kyanite - 14_000]}
    )
    (printed,), (moved,) = priors("gibbs", ["pyrope"]), priors("gibbs", ["pyrope"], rows)
    assert moved.value - printed.value == pytest.approx(-14_000)
