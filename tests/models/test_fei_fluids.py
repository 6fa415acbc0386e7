"""The fluids of Saxena and Fei, against the tables of the papers that Fei (1989) reprints."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core.constants import BAR, R
from lithotherm.models.base import slope
from lithotherm.models.pure.fei import _fei_compressibility as equations

PRINTED = lithotherm.load("fei1989").phase_set
PURE = PRINTED.pure
FLUIDS = {
    **{name: PURE[name] for name in ("H2O", "CO2", "CH4", "CO", "H2")},
    "O2": PURE["CH4"].with_values({"T_critical": 154.8, "P_critical": 50.8 * BAR}),
    "virial CO2": replace(PURE["CO2"], model_name="fei_virial_fluid"),
}
JOINS_BAR = (1000, 5000)


def without_anchor(phase):
    return replace(phase, values={k: v for k, v in phase.values.items() if k[:3] != "f5_"})


@pytest.mark.parametrize(
    ("name", "T", "P_bar", "Z", "tolerance"),
    [
        ("CH4", 3268, 294000, 16.788, 0.003),
        ("O2", 25601, 1341000, 5.696, 0.03),
        ("H2O", 1073, 5000, 1.4467, 0.001),  # by a separate program
        ("H2", 431, 15730, 5.707, 0.025),
    ],
)
def test_compressibility_factors_are_those_printed(name, T, P_bar, Z, tolerance):
    V = FLUIDS[name].evaluate("volume", P_bar * BAR, T)
    assert P_bar * BAR * V / (R * T) == pytest.approx(Z, abs=tolerance)


def test_the_virial_equation_gives_its_printed_factor_for_co2():
    # The table is at 7 kbar, where the model has passed on to the dense equation.
    terms = FLUIDS["virial CO2"].model.crustal
    found = equations.factor(terms, 7093 / 73.9, 473.15 / 304.2)
    assert found == pytest.approx(5.8536, abs=0.015)


def test_co2_has_the_printed_fugacity_at_30_kbar():
    dense, ideal = PURE["CO2"].evaluate("gibbs", [29800 * BAR, BAR], 1500)
    assert dense - ideal == pytest.approx(203461, abs=200)


@given(st.sampled_from(sorted(FLUIDS)), st.floats(0, 5), st.floats(680, 1500))
def test_properties_are_the_derivatives_of_the_gibbs_energy(name, log_P_bar, T):
    assume(all(abs(10**log_P_bar / join - 1) > 1e-3 for join in JOINS_BAR))
    phase, P, T = FLUIDS[name], np.array(10**log_P_bar * BAR), np.array(T)
    V = slope(lambda p: phase.evaluate("gibbs", p, T), P, 1e-5 * P)
    below, here, above = phase.evaluate("gibbs", P, T + np.array([-0.1, 0, 0.1]))
    assert phase.evaluate("volume", P, T) == pytest.approx(V, rel=1e-6)
    assert phase.evaluate("entropy", P, T) == pytest.approx((below - above) / 0.2, rel=1e-4)
    Cp = -T * (below - 2 * here + above) / 0.01
    assert phase.evaluate("heat_capacity", P, T) == pytest.approx(Cp, rel=1e-2)


@given(st.sampled_from(sorted(FLUIDS)), st.sampled_from(JOINS_BAR), st.floats(673, 1500))
def test_gibbs_is_continuous_across_the_joins_unless_anchored(name, join, T):
    G = without_anchor(FLUIDS[name]).evaluate("gibbs", join * BAR + np.array([-1, 1]), T)
    assert np.diff(G) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("name", "largest"), [("CO2", 1350), ("H2O", 4700)])
def test_the_printed_anchors_leave_a_step_at_5_kbar_no_larger_than_documented(name, largest):
    T = np.linspace(673, 1500, 50)
    steps = PURE[name].evaluate("gibbs", 5000 * BAR + 1, T) - PURE[name].evaluate("gibbs", 5e8, T)
    assert np.abs(steps).max() < largest


@given(st.floats(0.01, 0.99), st.floats(100, 10000), st.floats(673, 1473))
def test_the_mixture_has_the_printed_van_laar_coefficients(x, P_bar, T):
    # Saxena and Fei (1988), eqs 16 and 22, with the missing 1/RT restored.
    fluid, P = PRINTED.solutions["fluid"], P_bar * BAR
    W = 10 * (4702 - 4.288 * T + 1.143e-3 * T**2 + 0.1739 * P_bar)
    V = np.array([PURE[name].evaluate("volume", P, T) for name in ("H2O", "CO2")])
    q, X = V / V.sum(), np.array([1 - x, x])
    expected = R * T * np.log(X) + q * W / (1 + q * X / (q * X)[::-1]) ** 2
    np.testing.assert_allclose(fluid.mixing("gibbs", P, T, [*X, 0, 0, 0])[:2], expected, atol=1e-6)
