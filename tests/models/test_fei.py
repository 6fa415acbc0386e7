"""Fei's (1989) solids and melts. In the table of values, `computed` is by a separate program."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lithotherm
from lithotherm import models
from lithotherm.core.constants import BAR, GPA, P_REF, R
from lithotherm.models.base import slope
from lithotherm.phases import Phase
from lithotherm.phases.reading import read_phases

DATA = Path(__file__).parents[1] / "data" / "fei1989"
CHECKS = list(pd.read_csv(DATA / "pure_phases.csv").itertuples())
PRINTED = lithotherm.load("fei1989")
DECARBONATION = read_phases([DATA / "decarbonation_phases.csv"]).pure
# Fei and Saxena (1987), for periclase.
DULONG_PETIT = {"k1": -15.87, "k2": -28040, "k3": 2550000, "A": -0.23, "B": 0.003841}


def with_dulong_petit_form(phase):
    kept = {name: value for name, value in phase.values.items() if name not in "abceg"}
    return Phase(phase.name, phase.formula, "fei_saxena", kept | DULONG_PETIT, phase.limits)


PHASES = [
    *(p for p in PRINTED.phase_set.pure.values() if p.model_name in ("fei", "fei_gas")),
    PRINTED.phase_set.pure["graphite"],
    *DECARBONATION.values(),
    with_dulong_petit_form(PRINTED.phase_set.pure["periclase"]),
]


def breaks(phase):
    return {n: phase.values[f"T{n}"] for n in range(1, 10) if f"T{n}" in phase.values}


@pytest.mark.parametrize("row", CHECKS, ids=lambda row: f"{row.subject}: {row.property}")
def test_the_printed_set_gives_the_values_of_the_thesis(row):
    P, T = row.P_bar * BAR, row.T_K
    subject = PRINTED[row.subject] if row.kind == "endmember" else PRINTED.reaction(row.subject)
    found = {
        "dH": lambda: subject.enthalpy(P, T),
        "dS": lambda: subject.entropy(P, T),
        "Cp": lambda: subject.heat_capacity(P, T),
        "V": lambda: subject.volume(P, T) * 1e6,
        "G_apparent": lambda: subject.gibbs(P, T),
        "P_equilibrium": lambda: subject.pressure(T) / BAR,
        "T_equilibrium": lambda: subject.temperature(P),
    }[row.property]()
    assert found * row.formula_units == pytest.approx(row.value, abs=row.tolerance)


@given(st.sampled_from(PHASES), st.floats(0.1, 30), st.floats(300, 2500))
def test_properties_are_the_derivatives_of_the_gibbs_energy(phase, P_GPa, T):
    assume(all(abs(T - at) > 3 for at in breaks(phase).values()))
    P, T = np.array(P_GPa * GPA), np.array(T)

    def by_T(quantity):
        return slope(lambda t: phase.evaluate(quantity, P, t), T, 0.02)

    def by_P(quantity):
        return slope(lambda p: phase.evaluate(quantity, p, T), P, 1e5)

    V = phase.evaluate("volume", P, T)
    expected = {
        "entropy": -by_T("gibbs"),
        "volume": by_P("gibbs"),
        "enthalpy": phase.evaluate("gibbs", P, T) - T * by_T("gibbs"),
        "heat_capacity": T * by_T("entropy"),
        "expansivity": by_T("volume") / V,
    }
    for quantity, value in expected.items():
        assert phase.evaluate(quantity, P, T) == pytest.approx(value, rel=2e-5), quantity
    assert -V / phase.evaluate("bulk_modulus", P, T) == pytest.approx(
        by_P("volume"), rel=1e-4, abs=0
    )


@given(st.sampled_from([p for p in PHASES if breaks(p)]), st.floats(0, 30))
def test_at_each_break_gibbs_is_continuous_and_enthalpy_steps_as_printed(phase, P_GPa):
    for n, at in breaks(phase).items():
        sides = (P_GPa * GPA, [at - 1e-7, at + 1e-7])
        assert np.diff(phase.evaluate("gibbs", *sides)) == pytest.approx(0, abs=1e-3)
        step = phase.values.get(f"dH{n}", 0)
        assert np.diff(phase.evaluate("enthalpy", *sides)) == pytest.approx(step, abs=1e-3)


def test_a_phase_whose_modulus_has_fallen_to_zero_has_no_value():
    melt = PRINTED.phase_set.pure["forsterite liquid"]  # K = 0 near 4500 K
    assert np.isnan(melt.evaluate("gibbs", GPA, 4600))


def test_the_dulong_petit_form_gives_the_periclase_of_table_5_3():
    periclase, T = PRINTED.phase_set.pure["periclase"], np.linspace(300, 3000, 10)
    np.testing.assert_allclose(
        with_dulong_petit_form(periclase).evaluate("heat_capacity", P_REF, T),
        periclase.evaluate("heat_capacity", P_REF, T),
        rtol=3e-3,  # 3Rn k2 is -1.3988e6, and the table has -1.3898e6: 0.26 % at 300 K
    )


@pytest.mark.parametrize(
    ("products", "reactants", "P_bar", "T", "printed", "tolerance"),
    [
        ({"periclase": 1}, ["magnesite"], 16300, 1600, 172143, 100),
        ({"half forsterite": 2}, ["magnesite", "enstatite"], 29800, 1500, 203310, 400),
    ],
)
def test_solids_give_the_printed_fugacity_of_decarbonation(
    products, reactants, P_bar, T, printed, tolerance
):
    G = {name: phase.evaluate("gibbs", P_bar * BAR, T) for name, phase in DECARBONATION.items()}
    gas = G["CO2"] - R * T * np.log(P_bar)
    found = sum(G[name] for name in reactants) - sum(n * G[k] for k, n in products.items()) - gas
    assert found == pytest.approx(printed, abs=tolerance)


def test_segments_out_of_order_or_incomplete_are_faults():
    faults = models.get("fei").problems({"T1": 900, "a1": 30, "T2": 800})
    assert [name for name, _ in faults] == ["a2", "T2"]
