"""Real rocks on the published sets: against MAGEMin, and against an independent optimiser."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from rocks import BASALT, PELITE, PERIDOTITE, ROCKS, lacking, load, magemin_grid
from scipy import optimize

from lithotherm import InputError, RangeWarning
from lithotherm.core import chemistry, formula
from lithotherm.core.constants import GPA


def limbs(pairs):
    """Return the three largest modes of each mineral."""
    found = defaultdict(lambda: [0, 0, 0])
    for name, mode in pairs:
        mineral = name.rstrip(" 234")
        found[mineral] = sorted([*found[mineral], mode])[1:]
    return found


@pytest.mark.parametrize("rock", ROCKS)
def test_a_grid_has_the_gibbs_energy_and_modes_of_magemin(rock):
    name, bulk, options = ROCKS[rock]
    expected = magemin_grid(rock)
    results = load(name).equilibria(bulk, expected["P_Pa"], expected["T_K"], **options)
    assert len(results) == 100
    for result, row in zip(results, expected.itertuples(), strict=True):
        ours = limbs(result.modes.items())
        theirs = limbs(row.modes)
        # Perple_X and MAGEMin agree to these tolerances.
        assert result.converged
        assert result.gibbs == pytest.approx(row.G_J, abs=5)
        for mineral in {*ours, *theirs}:
            assert ours[mineral] == pytest.approx(theirs[mineral], abs=0.005), (row, mineral)


# The set, a bulk to scatter, the highest pressure and the span of temperature.
FAMILIES = {
    "pelites": ("white2014", PELITE, 1.5 * GPA, (670, 1150)),
    "basalts": ("green2016", BASALT, 2.5 * GPA, (670, 1150)),
    "peridotites": ("jennings2015", PERIDOTITE | {"Cr2O3": 1e-3}, 5 * GPA, (1000, 1700)),
}
POINTS = 150


@pytest.fixture(scope="module", params=FAMILIES)
def scattered(request):
    """Seeded bulks about a rock. Half are short of water, and a fifth have no extra oxygen."""
    name, middle, highest, temperatures = FAMILIES[request.param]
    random = np.random.default_rng(11)
    bulks = pd.DataFrame({k: n * random.lognormal(0, 0.2, POINTS) for k, n in middle.items()})
    bulks["SiO2"] = middle["SiO2"]
    bulks.loc[4::5, "O"] = 0
    if "H2O" in bulks:
        bulks.loc[1::2, "H2O"] *= 0.15
    P, T = random.uniform(0.1 * GPA, highest, POINTS), random.uniform(*temperatures, POINTS)
    return load(name), bulks, load(name).equilibria(bulks, P, T)


def test_scattered_bulks_converge_and_conserve_mass(scattered):
    ds, bulks, results = scattered
    for bulk, result in zip(bulks.to_dict("records"), results, strict=True):
        held = []
        for name, moles in result.amounts.items():
            ends = ds.phase_set.solution_first(name if name in ds else name[:-2]).ends
            held += [(end.elements, moles * result.compositions[name][end.name]) for end in ends]
        given = chemistry.total((formula.parse(text), n) for text, n in bulk.items())
        assert result.converged
        assert min(result.amounts.values()) > 0
        assert chemistry.total(held) == pytest.approx(given, rel=1e-9, abs=1e-14)


def lowest_by_slsqp(solution, result, random):
    """Return the least height above the plane that SciPy finds from several starts, in J/mol."""
    P, T, count = result.P, result.T, len(solution.ends)
    linear = solution.standard("gibbs", P, T) - solution.offset("gibbs", np.array(P), np.array(T))
    for number, end in enumerate(solution.ends):
        linear[number] -= sum(n * result.chemical_potentials[e] for e, n in end.elements.items())

    def height(x):
        slopes = (linear + solution.mixing("gibbs", P, T, x)) / 1e4
        return x @ slopes, slopes

    constraints = [
        optimize.LinearConstraint(np.ones(count), 1, 1),
        optimize.LinearConstraint(solution.sites.atoms.T, 1e-9),
    ]
    starts = 0.7 * np.eye(count) + 0.3 * random.dirichlet(np.ones(count), count)
    options = {"jac": True, "method": "SLSQP", "constraints": constraints, "tol": 1e-9}
    found = [optimize.minimize(height, start, **options).x for start in starts]
    return min(1e4 * height(x / x.sum())[0] for x in found if solution.sites.allow(x))


def test_an_independent_optimiser_finds_nothing_below_the_tangent_plane(scattered):
    ds, _, results = scattered
    random = np.random.default_rng(12)
    for result in results[:4]:
        for phase in (phase for phase in ds.phase_set if phase.considered):
            if len(phase.ends) > 1:
                lowest = lowest_by_slsqp(phase, result, random)
            else:
                plane = sum(n * result.chemical_potentials[e] for e, n in phase.elements.items())
                lowest = phase.evaluate("gibbs", result.P, result.T) - plane
            assert lowest > -0.01
            # It does find the stable compositions, and so would find a lower one.
            assert lowest == pytest.approx(result.affinities.get(phase.name, 0), abs=1)


def test_points_solved_from_their_neighbours_equal_those_solved_alone():
    P, T = np.linspace(1.5, 2, 8)[:, None] * GPA, np.linspace(773, 873, 8)
    results = load("green2016").equilibria(BASALT, P, T)
    assert [(r.P, r.T) for r in results] == [(p, t) for p in P[:, 0] for t in T]
    assert any("amphibole 2" in result.amounts for result in results)
    for result in results[5::11]:
        alone = load("green2016").equilibrate(BASALT, result.P, result.T)
        assert result.amounts == pytest.approx(alone.amounts, abs=1e-8)


def test_a_pelite_has_the_minerals_of_its_zone_by_their_usual_names():
    result = load("white2014").equilibrate(PELITE, 0.6 * GPA, 873.15)
    minerals = {"quartz", "muscovite", "biotite", "plagioclase", "staurolite", "H2O"}
    assert set(result.minerals.values()) == minerals | {"ilmenite", "hematite"}
    assert sum(result.modes.values()) == pytest.approx(1)
    assert set(result.amounts) - set(result.modes) == {"H2O"}
    assert result.compositions["biotite"]["obi"] < 0
    assert result.formulas["biotite"]["O"] == pytest.approx(12)


def test_weights_are_grams():
    weights = {k: 1000 * n * formula.molar_mass(formula.parse(k)) for k, n in PELITE.items()}
    by_weight = load("white2014").equilibrate(weights, 0.6 * GPA, 873.15, basis="wt")
    by_moles = load("white2014").equilibrate(PELITE, 0.6 * GPA, 873.15)
    assert by_weight.amounts == pytest.approx(by_moles.amounts, rel=1e-7)


@pytest.mark.parametrize(
    ("oxide", "ends"), [("MnO", ["mmbi"]), ("O", ["fbi"]), ("MgO", []), ("TiO2", ["tbi"])]
)
def test_an_absent_component_leaves_its_sites_empty(oxide, ends):
    result = load("white2014").equilibrate(lacking(PELITE, oxide), 0.4 * GPA, 920)
    assert result.converged
    assert [result.compositions["biotite"][end] for end in ends] == [0] * len(ends)
    assert oxide == "O" or all(oxide[:2] not in atoms for atoms in result.formulas.values())


@pytest.mark.parametrize("oxide", ["MnO", "MgO", "CaO", "O"])
def test_a_trace_gives_the_rock_that_lacks_it(oxide):
    trace, none = load("white2014").equilibria(PELITE | {oxide: [1e-8, 0]}, 0.8 * GPA, 900)
    assert trace.converged
    assert trace.modes == pytest.approx(none.modes, abs=1e-5)


def test_a_bulk_that_is_one_mineral_gives_that_mineral():
    result = load("white2014").equilibrate({"KMg3AlSi3O10(OH)2": 1}, 0.5 * GPA, 900)
    assert result.converged
    assert result.amounts == pytest.approx({"biotite": 1})
    assert result.compositions["biotite"]["phl"] == pytest.approx(1)


def test_an_impossible_bulk_among_others_says_so_and_the_rest_are_solved():
    bulks = [PELITE, PELITE | {"Na2O": 0.5}]
    with pytest.warns(RuntimeWarning, match=r"1 of 2 points \(1\).*cannot hold the elements"):
        good, bad = load("white2014").equilibria(bulks, 0.6 * GPA, 873)
    assert (good.converged, bad.converged, bad.amounts) == (True, False, {})
    assert np.isnan(bad.gibbs)
    with pytest.raises(InputError, match="cannot hold the elements"):
        load("white2014").equilibrate(bulks[1], 0.6 * GPA, 873)


def test_two_models_of_a_mineral_never_compete():
    ds, state = load("green2016"), (PERIDOTITE, 1.5 * GPA, 1300)
    usual, other = ds.equilibrate(*state), ds.equilibrate(*state, using=["augite"])
    assert usual.models["clinopyroxene"] == "clinopyroxene"
    assert other.models["clinopyroxene"] == "augite"
    assert "augite" not in {*usual.amounts, *usual.affinities}
    assert "clinopyroxene" not in {*other.amounts, *other.affinities}
    with pytest.raises(InputError, match="models of one mineral"):
        ds.equilibrate(*state, using=["augite", "clinopyroxene"])


def test_a_phase_that_a_set_does_not_consider_enters_when_named():
    ds, state = load("white2014"), ({"SiO2": 5, "Al2O3": 1, "H2O": 2}, 0.2 * GPA, 620)
    assert "pyrophyllite" not in ds.equilibrate(*state).amounts
    assert "pyrophyllite" in ds.equilibrate(*state, using=["pyrophyllite"]).amounts


def test_without_takes_out_a_solution_or_one_of_its_end_members():
    ds, state = load("white2014"), (PELITE, 0.6 * GPA, 873.15)
    assert "staurolite" not in ds.equilibrate(*state, without=["staurolite"]).amounts
    assert ds.equilibrate(*state, without=["tbi"]).compositions["biotite"]["tbi"] == 0


def test_a_solution_beyond_the_range_of_a_parent_is_flagged():
    with pytest.warns(RangeWarning, match="Extrapolating: .*andradite holds for"):
        result = load("jennings2015").equilibrate(PERIDOTITE, 8 * GPA, 2400)
    assert "garnet" in result.amounts
    assert "andradite" in result.extrapolated


def test_no_points_give_no_results():
    assert load("white2014").equilibria(PELITE, [], 900) == []
