"""The equilibrium of a given assemblage, checked against reactions and the global minimum."""

import numpy as np
import pytest
from rocks import PELITE, lacking, load

from lithotherm import InputError
from lithotherm.core.constants import GPA

LOOP = ["olivine", "wadsleyite"]


def test_pure_phases_coexist_on_the_curve_of_their_reaction():
    ds, P = load("hp2011"), np.array([0.2, 0.4]) * GPA
    found = ds.coexist(["muscovite", "quartz", "sanidine", "andalusite"], P, excess=["H2O"])
    curve = ds.reaction("muscovite + quartz = sanidine + andalusite + H2O")
    np.testing.assert_allclose(found.T, curve.temperature(P), rtol=0, atol=1e-4)


def test_three_polymorphs_coexist_at_one_point():
    ds = load("hp2011")
    found = ds.coexist(["kyanite", "andalusite", "sillimanite"])
    for text in ("kyanite = andalusite", "kyanite = sillimanite"):
        assert ds.reaction(text).gibbs(found.P, found.T) == pytest.approx(0, abs=1e-3)


def test_a_loop_gives_the_compositions_of_the_global_minimum():
    ds = load("fei1989")
    stable = ds.equilibrate({"MgO": 1.76, "FeO": 0.24, "SiO2": 1.0}, 14 * GPA, 1800)
    held = {"olivine": {"fayalite": stable.compositions["olivine"]["fayalite"]}}
    by_pressure = ds.coexist(LOOP, T=1800, proportions=held)
    assert pytest.approx(14 * GPA, abs=100) == by_pressure.P
    assert pytest.approx(1800, abs=1e-3) == ds.coexist(LOOP, 14 * GPA, proportions=held).T
    for found in (by_pressure, ds.coexist(LOOP, 14 * GPA, 1800, start=stable)):
        assert found.compositions["wadsleyite"] == pytest.approx(stable.compositions["wadsleyite"])


def test_the_ends_of_a_loop_are_those_of_the_pure_phases():
    ds, T = load("fei1989"), np.array([[1400], [1800]])
    found = ds.coexist(LOOP, T=T, proportions={"olivine": {"fayalite": [0, 0.1, 0.2]}})
    assert found.P.shape == found.converged.shape == (2, 3)
    pure = ds.reaction("forsterite = wadsleyite").pressure(T[:, 0])
    np.testing.assert_allclose(found.P[:, 0], pure, rtol=0, atol=100)


def test_an_assemblage_at_a_bulk_has_the_amounts_of_the_global_minimum():
    ds = load("white2014")
    near, stable = ds.equilibria(PELITE, 0.6 * GPA, [870, 876])
    found = ds.coexist(list(near.amounts), 0.6 * GPA, 876, bulk=PELITE, start=near)
    assert found.amounts == pytest.approx(stable.amounts, rel=1e-6)


def test_an_isograd_is_where_the_global_minimum_gains_the_mineral():
    ds, P, bulk = load("white2014"), np.array([0.59, 0.61]) * GPA, lacking(PELITE, "H2O")
    near = ds.equilibrate(bulk, 0.6 * GPA, 873, excess=["H2O"])
    line = ds.coexist(
        [*near.amounts, "kyanite"], P, bulk=bulk, amounts={"kyanite": 0}, excess=["H2O"], start=near
    )
    for step, expected in ((-0.01, False), (0.01, True)):
        sides = ds.equilibria(bulk, P, line.T + step, excess=["H2O"], without=["sillimanite"])
        assert ["kyanite" in side.amounts for side in sides] == [expected] * 2


def test_a_point_with_no_equilibrium_is_nan_and_warns():
    with pytest.warns(RuntimeWarning, match="at 1 of 2 points"):
        found = load("hp2011").coexist(["kyanite", "andalusite"], T=[350, 700])
    assert found.converged.tolist() == [False, True]
    assert np.isnan(found.P).tolist() == [True, False]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"T": 1800}, "variance of 1. Fix 1 more"),
        ({"P": 1e10, "T": 1800, "proportions": {"olivine": {"fayalite": 0.1}}}, "Free 1 more"),
        ({"T": 1800, "proportions": {"garnet": {"pyrope": 0.1}}}, "not in the assemblage"),
        ({"T": 1800, "proportions": {"olivine": {"pyrope": 0.1}}}, "not an end-member"),
        ({"T": 1800, "proportions": {"olivine": {"fayalite": 10}}}, "can only be 0 to 1"),
        ({"P": 1e10, "T": 1800, "bulk": {"MgO": 1, "FeO": 1, "SiO2": 2}}, "cannot make the bulk"),
        ({"T": 1800, "amounts": {"olivine": 0}}, "give a bulk"),
    ],
)
def test_constraints_that_fix_no_state_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        load("fei1989").coexist(LOOP, **arguments)


def test_a_solution_is_found_where_it_appears_in_a_rock_with_no_ferric_iron():
    ds, P, bulk = load("white2014"), 0.8 * GPA, lacking(PELITE, "O", "MnO")
    near = ds.equilibrate(bulk, P, 830)
    assert "garnet" not in near.amounts
    T = ds.coexist([*near.amounts, "garnet"], P, bulk=bulk, amounts={"garnet": 0}, start=near).T
    minerals = [name for name in near.amounts if name in ds]
    sides = ds.equilibria(bulk, P, [T - 0.01, T + 0.01], only=[*minerals, "garnet"])
    assert ["garnet" in side.amounts for side in sides] == [False, True]
