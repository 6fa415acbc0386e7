import numpy as np
import pytest
from burnman.minerals import HP_2011_fluids
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core import resources
from lithotherm.core.constants import BAR, GPA, T_REF, ZERO_CELSIUS, R
from lithotherm.models.base import slope
from lithotherm.models.pure.fluids.pitzer_sterner_h2o import T_JOIN
from lithotherm.phases.reading import read_phases

PHASES = read_phases([resources.PRINTED_SETS / "hp2011"])
WATER, MIXTURE = PHASES["H2O"], PHASES["fluid"]


def misfit(name, P, T):
    """G(P, T) - G(1 bar, T), less that of CoolProp's reference equation; NaN in the solid."""
    ours = PHASES[name].evaluate("gibbs", P, T) - PHASES[name].evaluate("gibbs", BAR, T)
    theirs = PropsSI("Gmolar", "P", P, "T", T, name) - PropsSI("Gmolar", "P", BAR, "T", T, name)
    return np.where(np.isfinite(theirs), ours - theirs, np.nan)


@pytest.mark.parametrize("T", [274, 300, 330, 373, 400, 450, *range(500, 1101, 50)])
def test_water_is_within_200_joules_of_iapws_95_to_10_kbar(T):
    P = np.array([0.1, 10, 100, 221, 500, 1000, 2000, 4000, 6000, 8000, 10000]) * BAR
    assert np.nanmax(np.abs(misfit("H2O", P, T))) < 200


@pytest.mark.parametrize("T", [400, 600, 800, 1100])
def test_carbon_dioxide_is_within_200_joules_of_span_wagner_to_5_kbar(T):
    assert np.abs(misfit("CO2", np.array([50, 200, 1000, 5000]) * BAR, T)).max() < 200


@pytest.mark.parametrize(
    ("name", "T", "kilojoules"),
    [
        ("H2O", 800, [41.51, 61.27, 92.95]),
        ("H2O", 1500, [86.21, 123.98, 163.41]),
        ("CO2", 800, [47.41, 87.90, 146.11]),
        ("CO2", 1500, [89.06, 146.06, 212.20]),
    ],
)
def test_pitzer_sterner_matches_perple_x_at_1_10_and_30_kbar(name, T, kilojoules):
    gibbs = PHASES[name].evaluate("gibbs", np.array([1, 1e3, 1e4, 3e4]) * BAR, T)
    np.testing.assert_allclose((gibbs[1:] - gibbs[0]) / 1e3, kilojoules, rtol=0, atol=0.01)


def test_cold_water_has_the_codata_enthalpy_and_entropy_of_the_liquid():
    # The tolerances are the fluid's model error in G, and that over T.
    assert WATER.evaluate("enthalpy", BAR, T_REF) == pytest.approx(-285830, abs=200)
    assert WATER.evaluate("entropy", BAR, T_REF) == pytest.approx(69.95, abs=0.7)


@pytest.mark.parametrize("quantity", ["gibbs", "entropy", "volume"])
def test_water_is_continuous_where_the_cold_liquid_joins(quantity):
    P = np.geomspace(1, 1e9, 28)
    below, above = (WATER.evaluate(quantity, P, T_JOIN + step) for step in (-1e-6, 1e-6))
    np.testing.assert_allclose(below, above, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "T"), [("H2O", 280), ("H2O", 373), ("H2O", 500), ("H2O", 640), ("CO2", 280)]
)
def test_a_fluid_boils_within_5_percent_of_its_vapour_pressure(name, T):
    P = PropsSI("P", "T", T, "Q", 0, name) * np.array([0.95, 1.05])
    vapour, liquid = PHASES[name].evaluate("volume", P, T)
    assert vapour > 1 / PropsSI("rhomolar_critical", name) > liquid


@pytest.mark.parametrize("name", ["H2O", "CO2"])
def test_gibbs_rises_with_pressure_as_the_volume_demands_everywhere(name):
    critical = PropsSI("Pcrit", name), PropsSI("Tcrit", name)
    P = np.sort([*np.geomspace(1e-2, 30 * GPA, 150), *critical[0] * np.linspace(0.8, 1.2, 60)])
    T = np.array([*np.linspace(273.15, 2000, 60), *critical[1] + np.linspace(-10, 5, 31)])[:, None]
    gibbs, volume = (PHASES[name].evaluate(quantity, P, T) for quantity in ("gibbs", "volume"))
    # On the stable root G is concave in P: each step's mean volume lies between those at its ends.
    mean = np.diff(gibbs) / np.diff(P)
    rounding = 1e-8 / np.diff(P)
    assert (volume > 0).all()
    assert (volume[:, :-1] + rounding > mean).all()
    assert (volume[:, 1:] - rounding < mean).all()


@given(st.sampled_from(["H2O", "CO2", "O2", "H2"]), st.floats(-1, 9), st.floats(280, 2000))
def test_fluid_properties_are_derivatives_of_gibbs(name, log_P, T):
    fluid, P = PHASES[name], 10**log_P

    def by_temperature(quantity):
        return slope(lambda t: fluid.evaluate(quantity, P, t), T, 0.01)

    def by_pressure(quantity):
        return slope(lambda pressure: fluid.evaluate(quantity, pressure, T), P, 1e-4 * P)

    volume = fluid.evaluate("volume", P, T)
    expected = {
        "entropy": -by_temperature("gibbs"),
        "volume": by_pressure("gibbs"),
        "heat_capacity": T * by_temperature("entropy"),
        "expansivity": by_temperature("volume") / volume,
        "bulk_modulus": -volume / by_pressure("volume"),
    }
    if abs(T - T_JOIN) < 0.3:  # Cp and the expansivity step here
        del expected["heat_capacity"], expected["expansivity"]
    for quantity, value in expected.items():
        assert fluid.evaluate(quantity, P, T) == pytest.approx(value, rel=1e-3, abs=0), quantity


@pytest.mark.parametrize("bars", [200, 221, 250])
def test_brucite_dehydration_is_physical_around_the_critical_point(bars):
    reaction = lithotherm.load("hp2011").reaction("brucite = periclase + H2O")
    P, T = bars * BAR, ZERO_CELSIUS + np.linspace(300, 450, 601)
    assert (np.diff(reaction.gibbs(P, T)) < 0).all()
    assert (reaction.volume(P, T) > 0).all()
    assert (np.diff(reaction.entropy(P, T)) > 0).all()


def test_hydrogen_matches_burnman():
    P, T = np.array([0.2, 1, 2]) * GPA, np.array([600.0, 1000, 1400])
    expected = HP_2011_fluids.H2().evaluate(["gibbs"], P, T)[0]
    # BurnMan counts pressure from 1 bar, which moves G by V x 1 bar, up to 5 J.
    np.testing.assert_allclose(PHASES["H2"].evaluate("gibbs", P, T), expected, rtol=0, atol=5)


def test_oxygen_is_within_1_percent_of_its_reference_equation_at_500_bar():
    assert abs(misfit("O2", 500 * BAR, 800)) < 0.01 * R * 800 * np.log(500)


def test_a_gas_beyond_its_equation_is_nan_and_flagged():
    with pytest.warns(lithotherm.RangeWarning, match="H2"):
        assert np.isnan(lithotherm.load("hp2011")["H2"].gibbs(10 * GPA, 1500))


def test_activities_follow_the_asymmetric_formalism():
    P, T, x = GPA, 1000.0, np.array([0.3, 0.7])
    sizes = np.array([end.evaluate("volume", P, T) for end in MIXTURE.ends])
    interaction = MIXTURE.values["a"] * sizes.sum() / sizes.prod()
    share = x * sizes / (x @ sizes)
    expected = R * T * np.log(x) + (1 - share) ** 2 * interaction * 2 * sizes / sizes.sum()
    np.testing.assert_allclose(MIXTURE.mixing("gibbs", P, T, x), expected)
    assert MIXTURE.mixing_gibbs(P, T, x) == pytest.approx(x @ expected)


def test_thin_gases_mix_ideally():
    activity = lithotherm.load("hp2011")["fluid"].activities(BAR, 1000, [0.4, 0.6])
    np.testing.assert_allclose(activity, [0.4, 0.6], atol=1e-4)
