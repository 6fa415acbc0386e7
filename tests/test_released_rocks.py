"""The released dataset in a pelite and a basalt, beside ds62 with the published models.

The two share models, ties and ln K, so this guards against blunders and is no independent test.
"""

from collections import Counter

import numpy as np
import pytest
from rocks import BASALT, PELITE, lacking, load, magemin_grid

from lithotherm.core.constants import ZERO_CELSIUS

OXIDES = {"ilmenite", "spinel", "rutile", "hematite", "magnetite", "corundum"}
AL2SIO5 = ("kyanite", "andalusite", "sillimanite")


def silicates(modes):
    """Return those above 1 % by volume, with the limbs of a solution together."""
    total = Counter()
    for name, mode in modes:
        mineral = name.rstrip(" 234")
        total["feldspar" if mineral in ("peristerite", "albite") else mineral] += mode
    return {name for name, mode in total.items() if mode > 0.01} - OXIDES


@pytest.mark.parametrize(
    ("rock", "bulk", "least"), [("pelite", PELITE, 68), ("basalt", BASALT, 65)]
)
def test_a_rock_has_the_silicates_of_ds62(rock, bulk, least):
    grid = magemin_grid(rock)
    results = load().equilibria(bulk, grid["P_Pa"], grid["T_K"])
    theirs = [silicates(modes) for modes in grid["modes"]]
    ours = [silicates(result.modes.items()) for result in results]
    places = np.indices((10, 10)).reshape(2, -1)
    steps = np.abs(places[:, :, None] - places[:, None]).max(axis=0)
    same = np.array([[one == other for other in theirs] for one in ours])
    print(
        f"{rock}: the same at {same.trace()}, within a step at {(same & (steps <= 1)).any(1).sum()}"
    )
    assert all(result.converged for result in results)
    assert same.trace() >= least
    assert (same & (steps <= 1)).any(axis=1).sum() >= 88


def isograds(dataset, kbar):
    """Return the temperatures in °C between which each mineral is above 0.1 % by volume."""
    T, seen = np.arange(440.0, 820, 4), {}
    for celsius, result in zip(
        T, dataset.equilibria(PELITE, kbar * 1e8, T + ZERO_CELSIUS), strict=True
    ):
        for mineral in (
            result.minerals[name] for name, mode in result.modes.items() if mode > 1e-3
        ):
            for word in (mineral, *["Al2SiO5"] * (mineral in AL2SIO5)):
                seen.setdefault(f"{word}-in", celsius)
                seen[f"{word}-out"] = celsius
    return seen


def test_the_isograds_come_in_the_barrovian_and_buchan_order_and_near_those_of_ds62():
    ours, theirs = ({P: isograds(load(name), P) for P in (3, 6, 9)} for name in (None, "white2014"))
    barrovian = ["biotite-in", "garnet-in", "staurolite-in", "sillimanite-in", "muscovite-out"]
    buchan = ["biotite-in", "andalusite-in", "muscovite-out", "cordierite-in"]
    assert (np.diff([ours[6][name] for name in barrovian]) > 0).all()
    assert (np.diff([ours[3][name] for name in buchan]) > 0).all()
    names = ["biotite-in", "garnet-in", "staurolite-in", "chlorite-out", "staurolite-out"]
    names += ["Al2SiO5-in", "muscovite-out"]
    shared = [(P, name) for P in ours for name in names if P > 3 or not name.startswith(("g", "s"))]
    shifts = {(P, name): abs(ours[P][name] - theirs[P][name]) for P, name in shared}
    print(f"isograds: {np.mean([*shifts.values()]):.1f} K on average; {shifts}")
    assert np.mean([*shifts.values()]) <= 10
    assert all((45 if name == "biotite-in" else 25) >= K for (_, name), K in shifts.items())


def test_amphibole_is_left_out_of_a_pelite_with_a_reason_unless_it_is_named():
    usual, named = (load().equilibrate(PELITE, 8e8, 873, using=n) for n in ([], ["amphibole"]))
    assert "Al < 2.4 Ca" in usual.left_out["amphibole"]
    assert "amphibole" not in usual.amounts
    assert "amphibole" in {*named.amounts, *named.affinities}
    assert "amphibole" not in named.left_out


def test_orthopyroxene_is_still_a_binary_where_the_system_makes_it_one():
    result = load().equilibrate({"MgO": 0.7, "FeO": 0.3, "SiO2": 1}, 2e9, 1300)
    assert result.compositions == {
        "orthopyroxene": pytest.approx({"enstatite": 0.7, "ferrosilite": 0.3})
    }
    solution = load()["orthopyroxene"]
    whole = np.pad([0.7, 0.3], (0, len(solution.components) - 2))
    assert solution.gibbs(2e9, 1300, [0.7, 0.3]) == pytest.approx(result.gibbs, abs=1e-3)
    assert solution.activities(2e9, 1300, [0.7, 0.3]) == pytest.approx(
        solution.activities(2e9, 1300, whole)[:2]
    )
    assert solution.gibbs_error(2e9, 1300, [0.7, 0.3]) == pytest.approx(
        solution.gibbs_error(2e9, 1300, whole)
    )


def test_a_granulite_has_no_magnesian_titanate_beside_its_quartz():
    # Mg2TiO4 is a corner of the spinel that no W measures, and quartz would turn it into pyroxene.
    for result in load().equilibria(lacking(BASALT, "H2O"), [2e8, 6e8, 12e8], 1173):
        spinels = [atoms for name, atoms in result.formulas.items() if name.startswith("spinel")]
        assert "quartz" in result.amounts
        assert all(atoms["Mg"] < 0.5 for atoms in spinels)
