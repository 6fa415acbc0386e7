"""`Dataset.equilibrate` and its command, as users call them."""

import math
import warnings

import pytest

import lithotherm
from lithotherm import InputError, RangeWarning
from lithotherm.core.constants import GPA

FO88 = {"MgO": 1.76, "FeO": 0.24, "SiO2": 1.0}


@pytest.fixture(scope="module")
def fei():
    return lithotherm.load("fei1989")


@pytest.fixture(scope="module")
def hp():
    return lithotherm.load("hp2011")


@pytest.mark.parametrize(
    ("P_GPa", "amounts"),
    [
        (0, {"olivine": 1}),
        (15.5, {"wadsleyite": 1}),
        (21, {"ringwoodite": 1}),
        (26, {"bridgmanite": 1, "ferropericlase": 1}),
    ],
)
def test_mantle_olivine_takes_its_known_forms_without_warnings(fei, P_GPa, amounts):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert fei.equilibrate(FO88, P_GPa * GPA, 1800).amounts == pytest.approx(amounts)


def test_an_absent_component_leaves_the_end_member(fei):
    result = fei.equilibrate({"MgO": 2, "FeO": 0, "SiO2": 1}, GPA, 1200)
    assert result.amounts == pytest.approx({"forsterite": 1})
    assert result.compositions == {"forsterite": {"forsterite": 1}}


def test_potentials_are_given_only_where_the_assemblage_fixes_them(hp):
    assert math.isnan(hp.equilibrate({"MgO": 2, "SiO2": 1}, GPA, 1200).chemical_potentials["MgO"])
    result = hp.equilibrate({"MgO": 3, "SiO2": 1}, GPA, 1200)
    assert result.chemical_potentials["MgO"] == pytest.approx(hp["periclase"].gibbs(GPA, 1200))
    assert math.isnan(result.chemical_potentials["O"])


def test_the_affinity_of_a_polymorph_is_its_gibbs_energy_of_reaction(hp):
    result = hp.equilibrate({"Al2SiO5": 1}, GPA, 900)
    assert result.amounts == pytest.approx({"kyanite": 1})
    change = hp.reaction("kyanite = sillimanite").gibbs(GPA, 900)
    assert result.affinities["sillimanite"] == pytest.approx(change)
    assert "quartz" not in result.affinities


def test_the_affinity_of_a_solution_is_its_least_over_composition(fei):
    result = fei.equilibrate(FO88, 12 * GPA, 1700)
    plane = fei.solutions["olivine"].chemical_potentials(12 * GPA, 1700, [0.88, 0.12])
    trials = [[1 - n / 2000, n / 2000] for n in range(2001)]
    heights = fei.solutions["wadsleyite"].gibbs(12 * GPA, 1700, trials) - trials @ plane
    assert result.affinities["wadsleyite"] == pytest.approx(heights.min(), abs=0.01)


def test_only_and_without_choose_phases(fei):
    def stable(**options):
        return list(fei.equilibrate(FO88, 15.5 * GPA, 1800, **options).amounts)

    assert stable(only=["Olivine"]) == ["olivine"]
    assert "wadsleyite" not in stable(without=["wadsleyite"])
    with pytest.raises(InputError, match='Did you mean "olivine"'):
        stable(only=["olivin"])


def test_a_phase_outside_its_range_is_left_out_and_named(hp):
    bulk, state = {"Al2Si2O5(OH)4": 1}, (0.1 * GPA, 1100)
    assert "273.15-1000 K" in hp.equilibrate(bulk, *state).left_out["kaolinite"]
    assert hp.equilibrate(bulk, *state, extrapolate=True).left_out == {}


def test_leaving_out_a_phase_that_would_be_stable_warns(hp):
    with pytest.warns(RangeWarning) as caught:
        assert "diopside" not in hp.equilibrate({"CaMgSi2O6": 1}, GPA, 2900).amounts
    message = str(caught[-1].message)
    assert message.startswith("Left out, though stable if extrapolated:")
    assert "diopside holds for 273.15-2800 K" in message


def test_a_polymorph_does_not_win_because_the_range_of_the_stable_one_has_ended(hp):
    with pytest.warns(RangeWarning, match="Extrapolating: aragonite"):
        assert list(hp.equilibrate({"CaCO3": 1}, 26 * GPA, 1900).amounts) == ["aragonite"]


def test_a_fluid_beyond_its_range_stays_mixed_and_warns(hp):
    with pytest.warns(RangeWarning, match="Extrapolating: fluid"):
        result = hp.equilibrate({"H2O": 1, "CO2": 1}, 6 * GPA, 1200)
    assert result.amounts == pytest.approx({"fluid": 2})
    assert result.extrapolated == ("fluid",)


def test_a_minimum_on_a_kink_is_reported_as_unconverged():
    # This printed liquid changes its coefficients along a line, where its potentials jump.
    melts = lithotherm.load("scanlon1988")
    with pytest.warns(RuntimeWarning, match="did not converge"):
        result = melts.equilibrate(
            {"SiO2": 1, "MgO": 2, "AlO1.5": 2}, 1e5, 2090.8, extrapolate=True
        )
    assert not result.converged
    silicon = sum(
        result.amounts[name] * share
        for name, x in result.compositions.items()
        for end, share in x.items()
        if "SiO2" in end
    )
    assert silicon == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(
    ("bulk", "P", "T", "message"),
    [
        ({"Mg": 1}, GPA, 1000, "holds Mg"),
        ({"MgO": 1, "UO2": 1}, GPA, 1000, "holds U"),
        ({"MgO": 1, "Mg": 1}, GPA, 1000, "in these proportions"),
        ({"MgO": -1}, GPA, 1000, "from 0 up"),
        ({"MgO": "1"}, GPA, 1000, "from 0 up"),
        ({"MgO": math.nan}, GPA, 1000, "from 0 up"),
        ({"mgo": 1}, GPA, 1000, "not a chemical formula"),
        ({"MgO": 0}, GPA, 1000, "empty"),
        ({}, GPA, 1000, "empty"),
        ("MgO", GPA, 1000, "moles by formula"),
        ({"MgO": 1}, -1, 1000, "not negative"),
        ({"MgO": 1}, GPA, math.nan, "above 0 K"),
        ({"MgO": 1}, [GPA, 2 * GPA], 1000, "one bulk, pressure and temperature"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fei, bulk, P, T, message):
    with pytest.raises(InputError, match=message):
        fei.equilibrate(bulk, P, T)
