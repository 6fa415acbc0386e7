import csv

import numpy as np
import pytest
from burnman.minerals import HP_2011_ds62
from hypothesis import given
from hypothesis import strategies as st

import lithotherm
from lithotherm.core import resources
from lithotherm.core.constants import BAR, GPA, T_REF, R
from lithotherm.models.base import slope
from lithotherm.phases.reading import read_phases

RAW = resources.PROJECT / "raw_data"
PRINTED = read_phases([RAW / "published" / "hp2011"])
ADOPTED = read_phases([RAW / "phases"])
SOLIDS = [phase for phase in PRINTED.pure.values() if not phase.model.is_fluid]
LANDAU = [phase for phase in SOLIDS if "landau_Tc" in phase.values]
BRAGG_WILLIAMS = [phase for phase in SOLIDS if "bw_H" in phase.values]
DS62 = {r["phase"]: r for r in csv.DictReader((RAW / "ds62_names.csv").read_text().splitlines())}


def named(phase):
    return phase.name


def burnman_gibbs(phase, P, T):
    entry = DS62[phase.name]
    mineral = getattr(HP_2011_ds62, "andalusite" if entry["ds62"] == "and" else entry["ds62"])()
    return float(entry["ds62_units"]) * mineral.evaluate(["gibbs"], P, T)[0]


def ordering_energy(phase, P, T, Q):
    """The Bragg-Williams G of Holland and Powell (1996) at any Q, from the site fractions."""
    p = phase.values
    n = p["bw_n"]
    first, second = (1 + n * Q) / (n + 1), (1 - Q) / (n + 1)
    sites = [(1, first), (1, 1 - first), (n, second), (n, 1 - second)]
    entropy = -R * p["bw_factor"] * sum(count * x * np.log(x) for count, x in sites)
    return (1 - Q) * (p["bw_H"] + P * p["bw_V"] + Q * (p["bw_W"] + P * p["bw_WV"])) - T * entropy


def without_ordering(phase):
    values = {k: v for k, v in phase.values.items() if not k.startswith(("bw_", "landau_"))}
    return type(phase)(phase.name, phase.formula, phase.model_name, values, phase.limits)


@pytest.mark.parametrize("phase", SOLIDS, ids=named)
def test_every_solid_of_hp2011_is_within_a_joule_of_burnman(phase):
    top = phase.limits
    P = np.array([BAR, BAR, 0.5 * GPA, 2 * GPA, 10 * GPA, top.P_max, top.P_max])
    T = np.array([T_REF, top.T_max, 700, 950, 0.7 * top.T_max, 400, top.T_max])
    if phase in BRAGG_WILLIAMS:
        # BurnMan may take a metastable Q at a first-order transition (the last is near 2000 K),
        # and takes Q = 0 once 1 - Q is below 1e-12, as it is when cold and compressed.
        P, T = np.minimum(P, 4 * GPA), np.minimum(T, 1800)
    np.testing.assert_allclose(phase.evaluate("gibbs", P, T), burnman_gibbs(phase, P, T), 0, 1)


@given(st.sampled_from(SOLIDS), st.floats(0.001, 1), st.floats(0, 1))
def test_entropy_volume_and_heat_capacity_are_derivatives_of_gibbs(phase, depth, heat):
    P, T = depth * phase.limits.P_max, 280 + heat * (phase.limits.T_max - 280)

    def by_temperature(quantity):
        return slope(lambda t: phase.evaluate(quantity, P, t), T, 0.01)

    by_pressure = slope(lambda pressure: phase.evaluate("gibbs", pressure, T), P, 1e5)
    assert phase.evaluate("volume", P, T) == pytest.approx(by_pressure, rel=1e-6, abs=0)
    assert phase.evaluate("entropy", P, T) == pytest.approx(-by_temperature("gibbs"), rel=1e-6)
    Cp = T * by_temperature("entropy")
    assert phase.evaluate("heat_capacity", P, T) == pytest.approx(Cp, rel=1e-4)


@given(st.sampled_from(LANDAU + BRAGG_WILLIAMS), st.floats(0, 3 * GPA))
def test_gibbs_is_continuous_across_transitions(phase, P):
    T = np.arange(280, 3000, 0.5)
    gibbs, entropy = (phase.evaluate(quantity, P, T) for quantity in ("gibbs", "entropy"))
    inside = np.isfinite(gibbs[1:])
    # G is concave, so each step's mean entropy lies between those at its ends.
    mean = (-np.diff(gibbs) / np.diff(T))[inside]
    assert inside[:2000].all()
    assert (mean > entropy[:-1][inside] - 1e-4).all()
    assert (mean < entropy[1:][inside] + 1e-4).all()


@pytest.mark.parametrize("phase", BRAGG_WILLIAMS, ids=named)
@pytest.mark.parametrize("stronger", [0, 500])
def test_ordering_takes_the_least_gibbs_energy(phase, stronger):
    phase = phase.with_values({"bw_W": phase.values["bw_W"] + stronger})
    P, T = GPA, np.linspace(300, 2500, 221)
    Q = np.append(np.linspace(0, 0.9, 901), 1 - np.geomspace(0.1, 1e-9, 1000))[:, None]
    found = phase.evaluate("gibbs", P, T) - without_ordering(phase).evaluate("gibbs", P, T)
    # The tolerance is that of the grid in Q.
    np.testing.assert_allclose(found, ordering_energy(phase, P, T, Q).min(axis=0), 0, 0.2)


@pytest.mark.parametrize("phase", LANDAU, ids=named)
def test_a_landau_term_leaves_the_reference_state_alone(phase):
    for quantity, name in {"enthalpy": "H0", "entropy": "S0", "volume": "V0"}.items():
        expected = pytest.approx(phase.values[name], rel=1e-9, abs=1e-9 * (name == "H0"))
        assert phase.evaluate(quantity, BAR, T_REF) == expected


@pytest.mark.parametrize("name", ["quartz", "sillimanite", "albite", "H2O", "CO2", "H2"])
def test_stacked_parameters_give_the_gradient_of_one_at_a_time(name):
    phase, P, T = PRINTED[name], np.array([1e3, 1e8, 1e9]), np.array([300.0, 400, 1200])
    names = [key for key in phase.values if key != "bw_n"]
    for key, found in zip(names, phase.gradient("gibbs", P, T, names).T, strict=True):
        scale = phase.parameter(key).scale
        expected = slope(
            lambda value, key=key: phase.with_values({key: value}).evaluate("gibbs", P, T),
            phase.values[key],
            1e-5 * scale,
        )
        np.testing.assert_allclose(found * scale, expected * scale, rtol=1e-6, atol=0.01)


def test_every_adopted_solid_is_physical_throughout_its_range():
    for phase in (p for p in ADOPTED.pure.values() if not p.model.is_fluid):
        span = phase.limits
        P, T = np.meshgrid(np.linspace(0, span.P_max, 7), np.linspace(span.T_min, span.T_max, 12))
        for quantity in ("entropy", "volume", "heat_capacity", "bulk_modulus"):
            assert (phase.evaluate(quantity, P, T) > 0).all(), (phase.name, quantity)


def test_the_joint_fit_adopts_no_enthalpy_but_the_zero_of_the_elements():
    solids = [phase for phase in ADOPTED.pure.values() if not phase.model.is_fluid]
    given = {p.name: p.values["H0"] for p in solids if np.isfinite(p.values.get("H0", np.nan))}
    assert given == {"graphite": 0, "iron": 0, "nickel": 0}


def test_use_beyond_the_range_is_flagged_for_every_solid():
    dataset = lithotherm.load("hp2011")
    for phase in SOLIDS:
        assert dataset[phase.name].in_range(BAR, [T_REF, 5000]).tolist() == [True, False]
        with pytest.warns(lithotherm.RangeWarning, match=phase.name):
            assert not np.isinf(dataset[phase.name].gibbs(BAR, 5000))


@pytest.mark.parametrize(("name", "blank"), [("quartz", "landau_V"), ("spinel", "bw_factor")])
def test_a_transition_with_a_blank_parameter_is_refused(name, blank):
    phase = PRINTED[name]
    assert phase.model.problems(phase.values) == []
    partial = {key: value for key, value in phase.values.items() if key != blank}
    assert [parameter for parameter, _ in phase.model.problems(partial)] == [blank]
