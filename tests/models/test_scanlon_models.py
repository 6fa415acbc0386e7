"""Derivatives, continuity and Gibbs-Duhem in the models of Scanlon (1988)."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lithotherm
from lithotherm.core import resources
from lithotherm.core.constants import BAR, GPA, R
from lithotherm.models import excess
from lithotherm.models.base import Model, Range, slope
from lithotherm.models.excess import _terms
from lithotherm.models.excess.base import Excess
from lithotherm.models.excess.redlich_kister import QUANTITIES
from lithotherm.models.pure.scanlon import scanlon_pippard
from lithotherm.phases import Solution
from lithotherm.phases.reading import read_phases

PRINTED = lithotherm.load("scanlon1988").phase_set
OXIDES = read_phases([resources.PROJECT / "raw_data/systems/oxides"])
MATRICES = pd.read_csv(
    Path(__file__).parents[1] / "data/scanlon1988_matrices.csv", index_col=[0, 1]
)
SERIES = excess.get("redlich_kister")
PHASES = [PRINTED[name] for name in ("forsterite", "cordierite", "SiO2 liquid", "quartz")]
PHASES += list(OXIDES)
share = st.floats(0.01, 0.99)


@pytest.mark.parametrize("phase", PHASES, ids=lambda phase: f"{phase.name} {phase.model_name}")
@settings(max_examples=25)
@given(P=st.floats(0.01 * GPA, 2 * GPA), T=st.floats(400, 1800))
def test_entropy_volume_and_heat_capacity_are_derivatives_of_gibbs(phase, P, T):
    if "theta_join" in phase.values:  # step clear of the transition and of the open join
        theta = scanlon_pippard.lambda_line(np.array(P), phase.values)[0] - T
        T += 12 * (abs(theta) < 5 or abs(theta - 60) < 5)
    P, T = np.array(P), np.array(T)
    for quantity, tolerance in (
        ("entropy", 1e-5),
        ("volume", 1e-4),
        ("enthalpy", 1e-6),
        ("heat_capacity", 1e-3),
    ):
        numerical = getattr(Model, quantity)(phase.model, P, T, phase.values)
        assert phase.evaluate(quantity, P, T) == pytest.approx(numerical, rel=tolerance)
    stiffness = -phase.evaluate("volume", P, T) / slope(
        lambda p: phase.evaluate("volume", p, T), P, 1e4
    )
    assert phase.evaluate("bulk_modulus", P, T) == pytest.approx(stiffness, rel=1e-3)


@given(P=st.floats(BAR, 4 * GPA))
def test_gibbs_is_continuous_across_the_lambda_line(P):
    quartz = PRINTED["quartz"]
    T = scanlon_pippard.lambda_line(np.array(P), quartz.values)[0] + np.array([-1e-6, 1e-6])
    assert abs(np.diff(quartz.evaluate("gibbs", P, T))) < 1e-3


def test_low_form_without_anchors_closes_the_join_at_one_bar():
    for quantity in ("gibbs", "entropy"):
        gap = scanlon_pippard.open_join(quantity, np.array(BAR), OXIDES["quartz"].values)
        assert gap == pytest.approx(0, abs=1e-6)


def random_series(components, seed):
    """Return a series with terms of every size of subsystem, and of every quantity."""
    rng, values = np.random.default_rng(seed), {}
    for size in range(2, components + 1):
        for quantity, (_, scale, _) in QUANTITIES.items():
            subscripts = "".join(map(str, 1 + rng.permutation(components)[:size]))
            values[f"{quantity}_{rng.choice(_terms.series(subscripts))}"] = (
                0.05 * scale * rng.normal()
            )
    return values | ({"unlike": 1 + seed % components} if seed % 2 else {})


@pytest.mark.parametrize("components", [2, 3, 4, 5])
@settings(max_examples=20)
@given(
    seed=st.integers(0, 3),
    amounts=st.lists(share, min_size=10, max_size=10),
    T=st.floats(1000, 3000),
    P=st.floats(0, 5 * GPA),
)
def test_potentials_obey_gibbs_duhem_and_add_up_to_gibbs(components, seed, amounts, T, P):
    p, (P, T) = random_series(components, seed), (np.array(P), np.array(T))
    x, toward = (one / one.sum() for one in np.reshape(amounts, (2, 5))[:, :components])
    potentials = SERIES.excess_potentials(P, T, x, p, ())
    change = slope(
        lambda s: SERIES.excess_potentials(P, T, x + s * (toward - x), p, ()), np.array(0.0), 1e-6
    )
    assert x @ change == pytest.approx(0, abs=0.05)
    assert x @ potentials == pytest.approx(SERIES.excess(P, T, x, p, ()), abs=1e-6)
    numerical = Excess.excess_potentials(SERIES, P, T, x, p, ())
    np.testing.assert_allclose(SERIES.excess_potentials(P, T, x, p, ()), numerical, atol=0.01)


def binary_melt(model, p):
    oxides = lithotherm.load("scanlon1988").phase_set.solutions["liquid"].ends[:2]
    return Solution("melt", oxides, model, p, Range())


@pytest.mark.parametrize(
    ("model", "p"), [("lin_pelton", {"H": -39005}), ("flood_knapp", {"K": 0.3, "H": -9e4, "S": 2})]
)
@given(x=st.floats(0.62, 0.98), T=st.floats(1500, 3000))
def test_speciation_models_obey_gibbs_duhem(model, p, x, T):
    def potentials(at):
        return binary_melt(model, p).mixing("gibbs", BAR, T, [at, 1 - at])

    assert np.array([x, 1 - x]) @ slope(potentials, x, 1e-6) == pytest.approx(0, abs=1)


@pytest.mark.parametrize(
    ("K", "activity"), [(0, 0.25), (0.0355, 0.30), (0.1875, 0.375), (0.7347, 0.45)]
)
def test_flood_knapp_gives_the_activities_of_table_24(K, activity):
    T = np.array(2123.0)
    found = binary_melt("flood_knapp", {"K": K}).mixing("gibbs", BAR, T, [0.7, 0.3])
    assert np.exp(found[0] / (R * T)) == pytest.approx(activity, abs=1e-4)


def test_term_is_the_product_that_the_thesis_writes():
    x = np.array([0.1, 0.2, 0.3, 0.4])
    found = SERIES.excess(np.array(BAR), np.array(1500.0), x, {"H_E1234bb": 1.0}, ())
    assert found == pytest.approx(x.prod() * (x[1] - x[3]) * (x[1] - x[2]))
    assert [len(_terms.series(s)) for s in ("123", "1234", "12345")] == [15, 20, 15]


def test_generated_matrices_are_those_of_tables_27_and_28():
    np.testing.assert_allclose(_terms.toop_matrix(), MATRICES.loc["MTOOP"].iloc[:, :10], atol=1e-8)
    np.testing.assert_allclose(_terms.rotation_matrix(), MATRICES.loc["CNN"], atol=1e-8)


def test_term_of_a_component_that_is_not_there_is_a_fault():
    assert [name for name, _ in SERIES.problems({"H_A14": 1, "unlike": 4}, 3)] == [
        "H_A14",
        "unlike",
    ]
    assert SERIES.parameter("H_A123") is None
