"""Reactions as people write them."""

from dataclasses import replace

import pytest

import lithotherm
from lithotherm import InputError
from lithotherm.phases import PhaseSet, equation


@pytest.mark.parametrize(
    "text",
    [
        "2 diaspore = corundum + H2O",
        "2Dsp→Crn+water",
        "2*diaspore <=> corundum + H₂O",
        "2,0 diaspore <-> corundum + 1H2O",
        "3 diaspore == corundum + H2O + diaspore",
    ],
)
def test_spellings_of_one_reaction_agree(phases, text):
    assert equation.parse(text, phases) == {"diaspore": -2, "corundum": 1, "H2O": 1}


def test_order_direction_and_scale_share_one_canonical_form():
    forms = ["3 b = a + 2 c", "2 c + a = 3 b", "b = 1/3 a + 0.6666667 c", "½ a + c = 1.5 b"]
    assert {equation.canonical(text) for text in forms} == {"a + 2 c = 3 b"}
    assert [equation.canonical_form(text)[1] for text in forms[:2]] == [-1, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("kyanite", "not a reaction"),
        ("ky = and = sil", "not a reaction"),
        ("ky + = sil", "lacks a phase"),
        ("0 ky = 0 sil", "coefficient"),
        ("ky = kyanite", "both sides"),
        ("0.0001 ky = 0.0001 corundum", "does not balance"),
        ("ky = " + "sil + " * 200, "limit"),
    ],
)
def test_a_wrong_reaction_names_its_cause(phases, text, cause):
    with pytest.raises(InputError, match=cause):
        equation.parse(text, phases)


def test_a_dataset_takes_the_usual_abbreviations():
    dataset = lithotherm.load("hp2011")
    assert dataset["Qtz"].gibbs(1e5, 500) == dataset["quartz"].gibbs(1e5, 500)
    assert dataset.reaction("ky = sil").stoichiometry == {"kyanite": -1, "sillimanite": 1}


def test_an_abbreviation_never_shadows_a_name(phases):
    own = replace(phases["corundum"], name="Ky")
    assert PhaseSet([phases["kyanite"], own]).find("ky") is own
