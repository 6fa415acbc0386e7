"""Solutions on sites: their derivatives against differences, and their G against other formulas."""

from itertools import combinations

import numpy as np
import pytest
import site_tables
from scipy.optimize import minimize
from scipy.special import xlogy
from site_tables import printed

from lithotherm.core.constants import GPA, R
from lithotherm.models import excess
from lithotherm.phases import Solution

P, T = 1.3 * GPA, 1100.0
SETS = ("white2014", "green2016", "jennings2015")
each_set = pytest.mark.parametrize("name", SETS)
CENTRAL = np.array([1, -8, 8, -1]) / 12, np.array([-2, -1, 1, 2])


def difference(function, step):
    """The slope of a function at 0, to the fourth order in the step."""
    return sum(weight * function(at * step) for weight, at in zip(*CENTRAL, strict=True)) / step


def assert_close(found, expected, tolerance, label, floor=0.0):
    """Compare in parts of the largest entry, or of `floor` if all are smaller."""
    error = np.abs(found - expected).max() / max(np.abs(expected).max(), floor)
    assert error < tolerance, label


def compositions(solution, count=6):
    """Seeded mixtures of the extreme compositions; the first leans to the most negative one."""
    corners = solution.sites.vertices()
    shares = np.random.default_rng(1).dirichlet(np.full(len(corners), 0.5), count)
    shares[0] = np.arange(len(corners)) == corners.min(axis=1).argmin()
    return (0.85 * shares + 0.15 / len(corners)) @ corners


def by_moles(function, x, step=2e-5):
    """The derivatives of a function of moles, on a new last axis."""
    units = np.eye(x.shape[-1])
    return np.stack([difference(lambda h, u=u: function(x + h * u), step) for u in units], -1)


def assert_derivatives_by_moles(solution, x, tolerance=1e-7):
    def total(n):
        return n.sum(-1) * solution.mixing_gibbs(P, T, n / n.sum(-1, keepdims=True))

    def potentials(n):
        return solution.mixing("gibbs", P, T, n / n.sum(-1, keepdims=True))

    assert_close(potentials(x), by_moles(total, x), 1e-7, f"mu of {solution.name}")
    hessian = solution.hessian(P, T, x)
    for found, expected in zip(hessian, by_moles(potentials, x), strict=True):
        assert_close(found, expected, tolerance, f"Hessian of {solution.name}")


def assert_derivatives_by_state(solution, x):
    def of(quantity, dP=0.0, dT=0.0):
        return solution.partial(quantity, P + dP, T + dT, x)

    entropy = -difference(lambda h: of("gibbs", dT=h), 0.05)
    expected = {
        "entropy": entropy,
        "volume": difference(lambda h: of("gibbs", dP=h), 1e6),
        "enthalpy": of("gibbs") + T * entropy,
        "heat_capacity": difference(lambda h: of("enthalpy", dT=h), 0.05),
    }
    for quantity, values in expected.items():
        # Cp of a Bragg-Williams parent is itself a difference.
        tolerance = 1e-4 if quantity == "heat_capacity" else 1e-6
        assert_close(of(quantity), values, tolerance, f"{quantity} of {solution.name}")


def on_sites(name):
    return [one for one in printed(name).phase_set.solutions.values() if one.site_formulas]


@each_set
def test_potentials_and_hessians_are_derivatives_by_moles(name):
    for solution in on_sites(name):
        assert_derivatives_by_moles(solution, compositions(solution))
    assert min(compositions(solution).min() for solution in on_sites(name)) < -0.5


@each_set
def test_partial_properties_are_derivatives_by_pressure_and_temperature(name):
    for solution in on_sites(name):
        assert_derivatives_by_state(solution, compositions(solution))


@each_set
def test_gradients_by_offsets_sizes_and_interactions_are_those_of_differences(name):
    for given in on_sites(name):
        first, last = given.components[0], given.components[-1]
        extra = {f"dS({last})": 2.0, f"dV({first})": 1e-7, f"size({last})": 1.05}
        extra |= {f"WS({first},{last})": 3.0, f"WV({first},{last})": 2e-7}
        solution = given.with_values(extra | dict(given.values))
        x, names = compositions(solution, 2), list(solution.values)
        some = [*extra, *np.random.default_rng(2).permutation(names)[:6].tolist()]
        for quantity, size in {"gibbs": 1, "enthalpy": 1, "entropy": 1e-3, "volume": 1e-10}.items():
            found = solution.gradient(quantity, P, T, x, some)
            for k, parameter in enumerate(some):

                def moved(h, one=solution, name=parameter, quantity=quantity, x=x):
                    return one.with_values({name: one.values[name] + h}).mixing(quantity, P, T, x)

                scale = solution.parameter(parameter).scale
                expected, label = difference(moved, 2e-4 * scale), f"{parameter} of {given.name}"
                assert_close(found[..., k], expected, 1e-6, label, floor=size / scale)


HELD = """solution,end_member,sites,made_of
held,free,A: a,{0}
held,ordered,A: b,{0} (ordered)
held,disordered,A: c,{0} (disordered)
"""


@pytest.mark.parametrize("parent", ["ilmenite", "quartz", "spinel", "albite", "sillimanite"])
def test_a_parent_in_a_held_order_has_consistent_properties(tmp_path, parent):
    solution = site_tables.load(tmp_path, ends=HELD.format(parent)).phase_set.solution("held")
    assert_derivatives_by_state(solution, np.eye(3) * 0.7 + 0.1)
    free, ordered, disordered = solution.standard("gibbs", P, T)
    assert free <= min(ordered, disordered)
    assert ordered != disordered


def test_disorder_adds_the_enthalpy_and_entropy_of_holland_and_powell_1996(tmp_path):
    solution = site_tables.load(tmp_path, ends=HELD.format("albite")).phase_set.solution("held")
    p = printed("hp2011").phase_set["albite"].values
    entropy = -4 * R * p["bw_factor"] * (np.log(1 / 4) / 4 + 3 / 4 * np.log(3 / 4))  # 1 Al, 3 Si
    gained = {q: solution.standard(q, 1e5, T) @ [0, -1, 1] for q in ("entropy", "enthalpy")}
    assert gained == pytest.approx({"entropy": entropy, "enthalpy": p["bw_H"]}, rel=1e-5)


BINARY = {"WH12": 9000, "WH21": 4000, "WS12": 1.5, "WV12": 2e-7}
TERNARY = BINARY | {"WH13": -6000, "WH31": 2000, "WH23": 7000, "WH32": 12000}
NUMBERED = {
    "fei_van_laar": (3, {"WH12": 9000, "WC12": 1e-3, "WH13": 5000}),
    "flood_knapp": (2, {"K": 0.1, "H": -6e4}),
    "lin_pelton": (2, {"H": -39005}),
    "piecewise_redlich_kister": (2, {"H_A12": 9000, "basic_H_A12": -4000, "join": 0.66}),
    "van_laar_fluid": (2, {"a": 0.1}),
    "flory_huggins": (3, {}),
    "hillert": (3, TERNARY),
    "ideal_sites": (3, {"n1a1": 3, "n2a2": 3, "n3a1": 3, "n1b1": 2, "n2b1": 2, "n3b2": 2}),
    "margules": (3, TERNARY | {"sites": 2}),
    "nrtl": (3, TERNARY | {"alpha": 0.3}),
    "quasi_chemical": (2, {"WH12": 30000, "Z": 8, "q1": 0.4}),
    "redlich_kister": (3, {"H_A12": 9000, "H_B12": -4000, "S_A13": 3, "H_A23": 5000}),
    "wilson": (3, TERNARY),
    "wohl": (3, TERNARY | {"C123": 3000}),
}


@pytest.mark.parametrize("model", sorted(set(excess.available()) - {"van_laar"}))
def test_each_older_model_has_the_hessian_of_its_potentials(model):
    count, values = NUMBERED[model]
    pure = printed("hp2011").phase_set.pure
    ends = tuple(pure[name] for name in ("periclase", "lime", "corundum")[:count])
    solution = Solution(model, ends, model, values, excess.get(model).limits)
    x = compositions(solution)
    x = np.array([[0.63, 0.37], [0.7, 0.3], [0.9, 0.1]]) if model == "flood_knapp" else x
    # These Hessians are forward differences, which serve a Newton step.
    assert_derivatives_by_moles(solution, x, 1e-3)


MELT = """solution,end_member,sites,made_of,dH [kJ/mol],dS,size
melt,q,F: q,2 quartz,16,8,1.2
melt,fo,F: ol; M*: 2 Mg,forsterite,90,42,
melt,fa,F: ol; M*: 2 Fe,fayalite,80,55,
melt,wo,F: wo; M*: Ca,wollastonite,60,33,0.8
"""
MELT_W = """solution,first,second,WH [kJ/mol]
melt,q,fo,-20
melt,fa,q,-5
melt,fo,wo,6
"""


def temkin_gibbs(n, P, T):
    """G of moles of q, fo, fa and wo, written out from the equations of docs/solutions.md."""
    pure = printed("hp2011")
    parents = [pure[k].gibbs(P, T) for k in ("quartz", "forsterite", "fayalite", "wollastonite")]
    standard = np.multiply(parents, [2, 1, 1, 1]) + [16e3, 90e3, 80e3, 60e3]
    standard -= T * np.array([8, 42, 55, 33])
    q, fo, fa, wo = n
    sites = np.array([q, fo + fa, wo]), np.array([2 * fo, 2 * fa, wo])
    ideal = sum(xlogy(atoms, atoms / atoms.sum()).sum() for atoms in sites)
    size, W = np.array([1.2, 1, 1, 0.8]), {(0, 1): -20e3, (0, 2): -5e3, (1, 3): 6e3}
    share = size * n / (size @ n)
    extra = sum(share[i] * share[j] * 2 * w / (size[i] + size[j]) for (i, j), w in W.items())
    return standard @ n + R * T * ideal + extra * (size @ n)


@pytest.fixture(scope="module")
def melt(tmp_path_factory):
    return site_tables.load(tmp_path_factory.mktemp("melt"), ends=MELT, pairs=MELT_W)


def test_a_site_whose_multiplicity_varies_mixes_as_in_temkins_model(melt):
    solution = melt.phase_set.solution("melt")
    points = compositions(solution)
    assert_derivatives_by_moles(solution, points)
    for x in points:
        assert melt["melt"].gibbs(P, T, x) == pytest.approx(temkin_gibbs(x, P, T), abs=1e-6)
        slopes = by_moles(lambda n: temkin_gibbs(n, P, T), x, 1e-4)
        np.testing.assert_allclose(melt["melt"].chemical_potentials(P, T, x), slopes, atol=1e-3)


def test_an_end_member_that_leaves_a_site_empty_has_unit_activity_when_pure(melt):
    np.testing.assert_allclose(np.diag(melt["melt"].activities(P, T, np.eye(4))), 1)


def test_a_melt_with_a_varying_site_has_the_equilibrium_that_scipy_finds(melt):
    total, state = np.array([0.1, 0.6, 0.2, 0.1]), (1e5, 1700.0)
    crystal = melt["forsterite"].gibbs(*state)

    def gibbs(grown):
        return temkin_gibbs(total - [0, grown[0], 0, 0], *state) + grown[0] * crystal

    best = minimize(gibbs, [0.3], method="Nelder-Mead", bounds=[(0, 0.6)], tol=1e-9)
    bulk = {"Si2O4": 0.1, "Mg2SiO4": 0.6, "Fe2SiO4": 0.2, "CaSiO3": 0.1}
    found = melt.equilibrate(bulk, *state, only=["melt", "forsterite"])
    assert found.converged
    assert 0.05 < best.x[0] < 0.55
    assert found.amounts["forsterite"] == pytest.approx(best.x[0], abs=1e-5)
    assert found.gibbs == pytest.approx(best.fun, abs=1e-3)


def test_a_solution_may_have_more_than_nine_end_members(tmp_path):
    parents = list(printed("hp2011").phase_set.pure)[-12:]
    W = {(i, j): 100.0 * (i + 2 * j) for i, j in combinations(range(12), 2)}
    ends = [f"many,e{i},A: 2 s{i},{parent}" for i, parent in enumerate(parents)]
    pairs = [f"many,e{j},e{i},{w}" for (i, j), w in W.items()]
    solution = site_tables.load(
        tmp_path,
        ends="\n".join(["solution,end_member,sites,made_of", *ends]),
        pairs="\n".join(["solution,first,second,WH", *pairs]),
    ).phase_set.solution("many")
    x = np.arange(1, 13) / 78
    expected = 2 * R * T * x @ np.log(x) + sum(x[i] * x[j] * w for (i, j), w in W.items())
    assert solution.mixing_gibbs(P, T, x) == pytest.approx(expected)
    assert_derivatives_by_moles(solution, x[None])


def test_wohls_model_on_sites_is_van_laars_when_symmetric(tmp_path):
    own = "phase,model,WH12,WH13,WH23\npyroxene,wohl,7000,4000,4000\n"
    wohl = site_tables.load(tmp_path / "wohl", ends=site_tables.ENDS, own=own)
    usual = site_tables.load(tmp_path / "van_laar", **site_tables.PYROXENE)
    x = [[0.6, 0.7, -0.3], [0.2, 0.3, 0.5]]
    np.testing.assert_allclose(
        *(d["pyroxene"].chemical_potentials(P, T, x) for d in (wohl, usual)), rtol=0, atol=1e-3
    )
    states = [d.equilibrate({"MgFeSi2O6": 1}, P, T, only=["pyroxene"]) for d in (wohl, usual)]
    found, expected = (state.compositions["pyroxene"] for state in states)
    assert found == pytest.approx(expected, abs=1e-6)
    asymmetric = wohl.phase_set.solution("pyroxene").with_values({"WH21": 1000, "C123": 2000})
    assert_derivatives_by_moles(asymmetric, np.array(x), 1e-3)


def garnet(folder, **atoms):
    """An `ideal_sites` solution, from each end-member's species on the two sites."""
    columns = [f"n{i}{s}" for i, own in enumerate(atoms.values(), 1) for s in own.split()]
    header = ",".join(["phase,model,components", *columns])
    row = f"mixed,ideal_sites,{'; '.join(atoms)}{',3,2' * len(atoms)}"
    oxidised = "phase,model,formula,H0,S0,V0,cp_a,cp_b,cp_c,cp_d,alpha0,K0,K0_prime\n"
    oxidised += "uvarovite,holland_powell,Ca3Cr2Si3O12,-6057e3,321,1.3e-4,640,0,0,0,2e-5,1.6e11,4\n"
    return site_tables.load(folder, own=f"{header}\n{row}\n", made_up=oxidised)


def test_a_reciprocal_solution_of_format_1_reaches_a_negative_proportion(tmp_path):
    dataset = garnet(tmp_path, pyrope="a1 b1", grossular="a2 b1", knorringite="a1 b2")
    bulk = {"Ca3Cr2Si3O12": 0.6, "Mg3Al2Si3O12": 0.4}
    state = dataset.equilibrate(bulk, P, T, only=["mixed"])
    expected = {"pyrope": -0.2, "grossular": 0.6, "knorringite": 0.6}
    assert state.converged
    assert state.compositions["mixed"] == pytest.approx(expected)


def test_dependent_end_members_of_format_1_load_and_reach_their_least_gibbs(tmp_path):
    atoms = {"pyrope": "a1 b1", "grossular": "a2 b1", "knorringite": "a1 b2", "uvarovite": "a2 b2"}
    dataset = garnet(tmp_path, **atoms)
    bulk = {"Ca3Cr2Si3O12": 0.6, "Mg3Al2Si3O12": 0.4}
    state = dataset.equilibrate(bulk, P, T, only=["mixed"])
    # The site fractions are fixed, so G is linear in the proportions, and least at one end.
    standard = np.array([dataset[name].gibbs(P, T) for name in atoms])
    least = min(standard @ x for x in ([0.4, 0, 0, 0.6], [0, 0.4, 0.4, 0.2]))
    ideal = 5 * R * T * (0.4 * np.log(0.4) + 0.6 * np.log(0.6))
    assert state.converged
    assert state.gibbs == pytest.approx(least + ideal, abs=0.01)
