"""The model of Gerya et al. (1998)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core.constants import BAR, CALORIE, GPA

PRINTED = lithotherm.load("gerya1998")
QUARTZ, COESITE = (PRINTED.phase_set[name] for name in ("quartz", "coesite"))
CHECKS = pd.read_csv(Path(__file__).parents[1] / "data/gerya1998.csv")
QUANTITIES = {
    "H": "enthalpy",
    "S": "entropy",
    "V": "volume",
    "Cp": "heat_capacity",
    "X_alpha": "order_parameter",
}
UNITS = {"cal/mol": CALORIE, "cm3/mol": 1e-6, "bar": BAR}
R = 1.987 * CALORIE

EQ_18 = COESITE.with_values({"T0": 298.15, "S0": 40.0, "dV2": 3e-8, "c4": 0.5, "dH4": 2e4})
EQ_27 = replace(QUARTZ, values={k: v for k, v in QUARTZ.values.items() if "lambda" not in k})
EQ_26 = QUARTZ.with_values(
    {"T0": 298.15, "S0": 41.0, "nu1": 2, "nu2": 1, "c_ord": 0.8, "WH2": 900.0, "WV2": 1e-7}
    | {"dH_beta2": 3500.0, "dV_beta2": 1e-8, "dH_lambda1": 800.0, "dH_lambda2_3": 9000.0}
)
FORMS = {**PRINTED.phase_set.pure, "eq. 18": EQ_18, "eq. 26": EQ_26, "eq. 27": EQ_27}


def transition(phase, P):
    return float(phase.evaluate("transition_temperature", P, 300))


@pytest.mark.parametrize(
    "row", [*CHECKS.itertuples()], ids=lambda row: f"{row.Index} {row.subject}"
)
def test_printed_set_gives_the_check_value(row):
    if row.kind != "boundary":
        phase = PRINTED.phase_set[row.subject]
        found = phase.evaluate(QUANTITIES[row.property], row.P_bar * BAR, row.T_K)
    elif row.property == "T":
        found = transition(QUARTZ, row.P_bar * BAR)
    else:
        found = PRINTED.reaction(row.subject).pressure(row.T_K)
    assert found / UNITS.get(row.unit, 1) == pytest.approx(row.value, abs=row.tolerance)


@pytest.mark.parametrize("name", FORMS)
@given(P=st.floats(BAR, 8 * GPA), T=st.floats(30, 2200))
def test_properties_are_the_derivatives_of_gibbs(name, P, T):
    phase, dP, dT = FORMS[name], 2e6, 0.1
    grid = P + dP * np.array([[-1], [0], [1]]), T + dT * np.array([-1, 0, 1])
    assume(not np.ptp(phase.evaluate("order_parameter", *grid)) > 2e-3)  # clear of the jump
    G = phase.evaluate("gibbs", *grid)
    V = (G[2, 1] - G[0, 1]) / (2 * dP)
    expected = {  # with the absolute rounding error of each difference
        "entropy": (-(G[1, 2] - G[1, 0]) / (2 * dT), 1e-4),
        "volume": (V, 0),
        "heat_capacity": (-T * np.diff(G[1], 2)[0] / dT**2, 1e-3),
        "expansivity": ((G[2, 2] - G[2, 0] - G[0, 2] + G[0, 0]) / (4 * dP * dT * V), 1e-8),
        "bulk_modulus": (-V * dP**2 / np.diff(G[:, 1], 2)[0], 0),
    }
    for quantity, (value, noise) in expected.items():
        share = 1e-5 if quantity in ("entropy", "volume") else 2e-3
        assert phase.evaluate(quantity, P, T) == pytest.approx(value, rel=share, abs=noise)


@given(P=st.floats(BAR, 4 * GPA))
def test_gibbs_is_continuous_where_the_order_jumps(P):
    T = transition(QUARTZ, P) + np.array([-1e-5, 1e-5])
    assert np.diff(QUARTZ.evaluate("order_parameter", P, T))[0] < -0.15
    assert abs(np.diff(QUARTZ.evaluate("gibbs", P, T))[0]) < 0.004  # S dT


def test_transition_obeys_clapeyron():
    T = transition(QUARTZ, GPA) + np.array([-1e-4, 1e-4])
    dV, dS = (np.diff(QUARTZ.evaluate(name, GPA, T))[0] for name in ("volume", "entropy"))
    rise = (transition(QUARTZ, 1.01 * GPA) - transition(QUARTZ, 0.99 * GPA)) / (0.02 * GPA)
    assert rise == pytest.approx(dV / dS, rel=1e-3)


def equation_26(p, P, T, X):
    """G at given X, term by term as the paper prints it; eq. 27 if there is no lambda term."""
    psi = 1.25 * (BAR + p["phi"]) ** 0.2 * ((P + p["phi"]) ** 0.8 - (BAR + p["phi"]) ** 0.8)
    RT, T0 = R * T, p.get("T0")
    G = p["H0"] - T * p.get("S0", 0) + p["V0"] * psi
    for i in (1, 2, 3):
        c, dH = p[f"c{i}"], p[f"dH{i}"]
        a = np.exp(-(dH + p["dV"] * psi) / RT)
        b = np.exp(-(p.get(f"dH_beta{i}", dH) + p.get(f"dV_beta{i}", 0) * psi) / RT)
        square = p.get(f"dH_lambda2_{i}", p.get("dH_lambda2", np.inf)) * X**2
        step = p.get("dV_lambda0", 0) * psi + p.get("dH_lambda1", 0) * X + square
        G = G + c * RT * np.log((1 - a) * (1 - b) / (1 - b + np.exp(-step / RT) * (b - a)))
        if T0:
            e = np.exp(-dH / (R * T0))
            G = G - c * (dH * (1 - T / T0) * e / (1 - e) + RT * np.log(1 - e))
    counts = [p[name] for name in ("nu1", "nu2") if name in p]
    Z = sum(counts)
    mixing = RT * sum(x * np.log(x) for x in [X, *(n / Z * (1 - X) for n in counts)])
    mixing -= (p["dH_ord"] + p["dV_ord"] * psi) * (1 - X) / Z
    for j in (1, 2):
        mixing += (p.get(f"WH{j}", 0) + p.get(f"WV{j}", 0) * psi) * (1 - X) * X**j
    return G + p.get("c_ord", 1) * mixing / (1 + X * (Z - 1))


@pytest.mark.parametrize("name", ["quartz", "eq. 26", "eq. 27"])
@given(P=st.floats(BAR, 4 * GPA), offset=st.floats(-3, 3) | st.floats(-300, 600))
def test_gibbs_is_the_global_minimum_of_the_printed_equation(name, P, offset):
    phase = FORMS[name]
    T = max(np.interp(P, *TRANSITIONS[name]) + offset, 50)
    X = 1 / (1 + np.exp(-np.linspace(-30, 30, 30001)))
    least = equation_26(phase.values, P, T, X).min()
    assert phase.evaluate("gibbs", P, T) == pytest.approx(least, abs=2e-3)


PRESSURES = np.linspace(BAR, 4 * GPA, 17)
TRANSITIONS = {
    name: (PRESSURES, FORMS[name].evaluate("transition_temperature", PRESSURES, 300))
    for name in ("quartz", "eq. 26", "eq. 27")
}


def test_equation_18_has_its_reference_values_at_its_reference_state():
    assert EQ_18.evaluate("enthalpy", BAR, 298.15) == pytest.approx(EQ_18.values["H0"], abs=1e-6)
    assert EQ_18.evaluate("entropy", BAR, 298.15) == pytest.approx(40)


def test_stacked_parameters_give_the_gradient_of_single_ones():
    P, T = np.array([BAR, GPA]), np.array([700.0, 1300.0])
    shifted = [QUARTZ.with_values({"WH1": QUARTZ.values["WH1"] + step}) for step in (1, -1)]
    expected = (shifted[0].evaluate("entropy", P, T) - shifted[1].evaluate("entropy", P, T)) / 2
    found = QUARTZ.gradient("entropy", P, T, ["c1", "WH1"])[:, 1]
    np.testing.assert_allclose(found, expected, rtol=1e-4)


def test_unknown_conditions_give_no_value_and_spoil_no_other():
    G = QUARTZ.evaluate("gibbs", BAR, [np.nan, 700])
    assert np.isnan(G[0])
    assert G[1] == pytest.approx(QUARTZ.evaluate("gibbs", BAR, 700), abs=1e-6)


@pytest.mark.parametrize(
    ("given_name", "absent"), [("c4", "dH4"), ("WH1", "dH_ord"), ("dH_ord", "nu1"), ("dV5", "c5")]
)
def test_incomplete_terms_are_faults(given_name, absent):
    faults = COESITE.model.problems({**COESITE.values, given_name: 1.0})
    assert [name for name, _ in faults] == [absent]
