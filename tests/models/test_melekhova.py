"""The model of Melekhova and Dorogokupets (2002), and her projection onto polynomials."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core.constants import BAR, GPA, T_REF
from lithotherm.dataset import quantities
from lithotherm.estimation.projection import differences, project
from lithotherm.models.base import Range

PRINTED = lithotherm.load("melekhova2002")
DATA = Path(__file__).parents[1] / "data"
CHECKS = pd.read_csv(DATA / "melekhova2002.csv")
SPAN = Range(T_REF, 2000, BAR, BAR)
# Table 2: c1 to c5, a1 to a3 and dK/dT, and the sizes of their printed units.
TABLE_2 = {
    "andalusite": (380.25, -83.81, 32.17, -3.96, -4050.0, 27.23, 7.46, -0.824, -0.0197),
    "sillimanite": (372.11, -74.29, 23.56, -2.40, -3943.4, 15.75, 3.67, -0.483, -0.0132),
    "kyanite": (401.55, -100.4, 38.34, -5.14, -4362.7, 24.78, 5.61, -0.789, -0.0222),
}
UNITS = {"c1": 1, "c2": 1e-3, "c3": 1e-6, "c4": 1e-9, "c5": 1}
UNITS |= {"a1": 1e-6, "a2": 1e-9, "a3": 1, "dKdT": GPA}
STANDARD_ERRORS = {"heat_capacity": 0.2, "expansivity": 0.3e-6, "bulk_modulus": 0.3 * GPA}


def polynomial(name):
    phase = PRINTED.phase_set[name]
    return project(phase, "melekhova_polynomial", SPAN, match=list(STANDARD_ERRORS))


FORMS = {**PRINTED.phase_set.pure, "polynomial": polynomial("kyanite").phase}
FORMS["K' = 5"] = FORMS["sillimanite"].with_values({"K0_prime": 5, "S_extra": 1})


@pytest.mark.parametrize(
    "row", [*CHECKS.itertuples()], ids=lambda row: f"{row.Index} {row.subject}"
)
def test_printed_set_gives_the_check_value(row):
    found = quantities.values(FORMS[row.subject], row.property, row.P_bar * BAR, row.T_K)
    size = quantities.QUANTITIES[row.property].size
    assert found / size == pytest.approx(row.value, abs=row.tolerance)


@pytest.mark.parametrize("name", TABLE_2)
def test_every_column_of_tables_3_to_5_is_reproduced(name):
    printed = pd.read_csv(DATA / "melekhova2002_tables.csv").query("phase == @name")
    table = quantities.table(PRINTED, name, [BAR], printed["T_K"])
    table["H_J"] = 1e3 * table["H_minus_H298_kJ_per_mol"]
    # The parameters are printed to four digits, which is 2e-4 of Cp, S and H.
    for theirs, ours, tolerance in [
        ("V_cm3", "V_cm3_per_mol", 0.002),
        ("alpha_1e6_per_K", "alpha_1e-6_per_K", 0.04),
        ("KT_GPa", "K_T_GPa", 0.12),
        ("KS_GPa", "K_S_GPa", 0.12),
        ("Cp_J_per_K", "Cp_J_per_mol_K", 0.03),
        ("Cv_J_per_K", "Cv_J_per_mol_K", 0.03),
        ("S_J_per_K", "S_J_per_mol_K", 0.03),
        ("H_minus_H298_J", "H_J", 20),
    ]:
        np.testing.assert_allclose(table[ours], printed[theirs], rtol=0, atol=tolerance)


def test_standard_enthalpy_and_volume_are_the_parameters():
    phase = FORMS["K' = 5"]
    assert phase.evaluate("enthalpy", BAR, T_REF) == pytest.approx(phase.values["H0"], abs=1e-6)
    assert phase.evaluate("volume", BAR, T_REF) == pytest.approx(phase.values["V0"], rel=1e-12)


@pytest.mark.parametrize("name", FORMS)
@given(P=st.floats(BAR, 10 * GPA), T=st.floats(30, 2000))
def test_properties_are_the_derivatives_of_gibbs(name, P, T):
    phase = FORMS[name]
    T = max(T, phase.limits.T_min)
    dP, dT = 1e7, 1e-3 * T
    G = phase.evaluate("gibbs", P + dP * np.array([[-1], [0], [1]]), T + dT * np.array([-1, 0, 1]))
    V = (G[2, 1] - G[0, 1]) / (2 * dP)
    expected = {  # with the absolute rounding error of each difference
        "entropy": (-(G[1, 2] - G[1, 0]) / (2 * dT), 1e-5),
        "volume": (V, 0),
        "heat_capacity": (-T * np.diff(G[1], 2)[0] / dT**2, 1e-3),
        "expansivity": ((G[2, 2] - G[2, 0] - G[0, 2] + G[0, 0]) / (4 * dP * dT * V), 1e-10),
        "bulk_modulus": (-V * dP**2 / np.diff(G[:, 1], 2)[0], 0),
    }
    for quantity, (value, noise) in expected.items():
        assert phase.evaluate(quantity, P, T) == pytest.approx(value, rel=2e-5, abs=noise)


def test_a_crystal_too_hot_to_hold_together_has_no_value():
    G = FORMS["andalusite"].evaluate("gibbs", BAR, [1000, 30000])
    assert np.isfinite(G).tolist() == [True, False]


@pytest.mark.parametrize("name", TABLE_2)
def test_projection_reproduces_table_2_within_its_standard_errors(name):
    ours = polynomial(name)
    values = {key: size * x for (key, size), x in zip(UNITS.items(), TABLE_2[name], strict=True)}
    against_print = differences(ours.phase, ours.phase.with_values(values), SPAN)
    for quantity, error in STANDARD_ERRORS.items():
        assert ours.errors.loc[quantity, "rms"] < error
    for quantity in ("heat_capacity", "expansivity"):
        assert against_print.loc[quantity, "rms"] < STANDARD_ERRORS[quantity]
    # Of the line for K, Table 2 gives the slope but not the intercept.
    assert ours.phase.values["dKdT"] == pytest.approx(values["dKdT"], rel=0.03)
