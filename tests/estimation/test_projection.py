"""Projecting a phase onto another model's form."""

import numpy as np
import pytest
from click.testing import CliRunner

import lithotherm
from lithotherm.cli import main
from lithotherm.core.constants import BAR, GPA
from lithotherm.estimation.projection import project
from lithotherm.models.base import Range

FORSTERITE = lithotherm.load("hp2011").phase_set["forsterite"]
SPAN = Range(298.15, 1800, 0, 5 * GPA)
COMMAND = "project kyanite helgeson --dataset melekhova2002"


def test_a_form_that_can_be_exact_recovers_the_printed_parameters():
    # Holland and Powell's Cp holds Maier and Kelley's, whose c has the other sign.
    corundum = lithotherm.load("helgeson1978").phase_set["corundum"]
    result = project(corundum, "holland_powell", Range(298.15, 1500, BAR, BAR))
    found, printed = result.phase.values, corundum.values
    assert result.gibbs_error < 0.01
    assert found["cp_a"] == pytest.approx(printed["a1"], rel=1e-4)
    assert found["cp_c"] == pytest.approx(-printed["c1"], rel=1e-4)


@pytest.mark.parametrize("model", ["fei", "scanlon_murnaghan", "melekhova_polynomial", "gerya"])
def test_the_reported_error_is_the_largest_anywhere_in_the_range(model):
    result = project(FORSTERITE, model, SPAN)
    P, T = np.random.default_rng(0).uniform([BAR, 298.15], [5 * GPA, 1800], (4000, 2)).T
    error = np.abs(result.phase.evaluate("gibbs", P, T) - FORSTERITE.evaluate("gibbs", P, T)).max()
    assert 0.6 * result.gibbs_error < error < 1.02 * result.gibbs_error
    assert result.gibbs_error < (300 if model == "gerya" else 10)  # Gerya's K' is fixed at 5


def test_fixed_parameters_and_those_that_the_range_cannot_feel_stay_put():
    isobar = Range(298.15, 1800, BAR, BAR)
    result = project(FORSTERITE, "melekhova_polynomial", isobar, fixed={"S0": 95.1})
    assert (result.phase.values["S0"], result.phase.values["K0_prime"]) == (95.1, 4)


def test_the_command_writes_a_phase_file_that_loads(tmp_path):
    result = CliRunner().invoke(main, f"{COMMAND} -T 298K:1200K --csv")
    (tmp_path / "kyanite.csv").write_text(result.stdout)
    loaded = lithotherm.load(tmp_path)["kyanite"]
    assert loaded.heat_capacity(BAR, 1000) == pytest.approx(196.289, rel=0.01)  # Table 3
    assert "gibbs" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{COMMAND} -T 500K", "must be a span"),
        (f"{COMMAND} -T 900K:300K", "rising"),
        (f"{COMMAND} -T 300K:90000K", "no Gibbs energy"),
        (f"{COMMAND} -T 300K:900K --fix K9=1", "no parameter K9"),
        (f"{COMMAND} -T 300K:900K --fix S0", "NAME=VALUE"),
        (f"{COMMAND} -T 300K:900K --start S0=nan", "cannot start"),
        ("project kyanite helgesen --dataset melekhova2002 -T 300K:900K", '"helgeson"'),
    ],
)
def test_bad_input_is_explained(words, message):
    result = CliRunner().invoke(main, words)
    assert result.exit_code == 2
    assert message in result.stderr
