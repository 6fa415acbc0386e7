"""The minimiser's answers, checked without its own linear programme or lattice."""

import numpy as np
import pytest
from scipy import optimize

import lithotherm
from lithotherm.core.constants import GPA, R
from lithotherm.models.base import Range
from lithotherm.phases import Phase, PhaseSet, Solution
from lithotherm.solver import equilibrate, minimise

OXIDES = ("periclase", "lime", "corundum", "cristobalite", "rutile")


def mixed(names, values):
    """Some oxides, and a Margules solution of them."""
    ends = tuple(lithotherm.load("hp2011").phase_set[name] for name in names)
    return PhaseSet([*ends, Solution("mixture", ends, "margules", values, Range())])


def five_components():
    """A solution with strong attractions and several gaps, among the solids that it can make."""
    pairs = [f"WH{i}{j}" for i in range(1, 6) for j in range(1, 6) if i != j]
    values = np.random.default_rng(5).uniform(-90e3, 70e3, len(pairs))
    solution = mixed(OXIDES, dict(zip(pairs, values, strict=True))).solutions["mixture"]
    return PhaseSet([*lithotherm.load("hp2011").phase_set.pure.values(), solution])


# The phases, the formulas of the bulk, the highest pressure and the span of temperature.
SYSTEMS = {
    "mantle": ("fei1989", ["MgO", "FeO", "SiO2"], 28 * GPA, (600, 2500)),
    "redox": ("fei1989", ["Fe", "MgO", "O2", "SiO2"], 28 * GPA, (600, 2500)),
    "graphite": ("fei1989", ["C", "H2", "O2"], GPA, (700, 1400)),
    "marl": ("hp2011", ["SiO2", "MgO", "FeO", "CaO", "Al2O3", "H2O", "CO2"], 3 * GPA, (600, 1500)),
    "five components": (None, ["MgO", "CaO", "Al2O3", "SiO2", "TiO2"], GPA, (1500, 2700)),
}
POINTS = 60


@pytest.fixture(scope="module", params=SYSTEMS)
def states(request):
    """Seeded random bulks: half are whole numbers, so degenerate; some lack a component."""
    source, formulas, highest, temperatures = SYSTEMS[request.param]
    phases = lithotherm.load(source).phase_set if source else five_components()
    random = np.random.default_rng(0)
    shape = (len(formulas), POINTS // 2)
    moles = np.hstack([random.random(shape) ** 3, random.integers(1, 4, shape)])
    moles[1:] *= random.random(moles[1:].shape) > 0.2
    P, T = 1e5 + highest * random.random(POINTS), random.uniform(*temperatures, POINTS)
    return minimise(phases, dict(zip(formulas, moles, strict=True)), P, T)


def trials(states, point, random):
    """Return the elements and G of each pure phase, and of random compositions of solutions."""
    P, T, lacking = states.P[point], states.T[point], states.bulk[point] == 0
    allowed = [p for p, ok in zip(states.phases, states.allowed[point], strict=True) if ok]
    counts, gibbs = [], []
    for phase in allowed:
        own = states.composition_of(phase)
        usable = np.array([end in allowed for end in phase.ends]) & ~own[:, lacking].any(axis=1)
        if isinstance(phase, Phase) and usable.all():
            counts.append(own)
            gibbs.append([phase.evaluate("gibbs", P, T)])
        elif usable.sum() > 1:
            x = np.zeros((300 * (usable.sum() - 1), len(own)))
            x[:, usable] = random.dirichlet(np.full(usable.sum(), 0.6), len(x))
            pure = [e.evaluate("gibbs", P, T) if e in allowed else 0 for e in phase.ends]
            counts.append(x @ own)
            gibbs.append(x @ pure + phase.mixing_gibbs(P, T, x))
    return np.vstack(counts), np.concatenate(gibbs)


def test_random_bulks_converge_and_conserve_mass(states):
    held = np.zeros_like(states.bulk)
    for phase, at, moles, x in states.present():
        assert (moles > 0).all()
        np.add.at(held, at, moles[:, None] * x @ states.composition_of(phase))
    assert states.converged.all()
    np.testing.assert_allclose(held, states.bulk, rtol=1e-9, atol=0)


def test_the_phase_rule_holds(states):
    for point, names in enumerate(states.assemblages()):
        compositions = [
            x @ states.composition_of(p) for p, _, _, x in states[np.array([point])].present()
        ]
        assert np.linalg.matrix_rank(np.vstack(compositions)) == len(names)


def test_stable_end_members_lie_on_the_tangent_plane(states):
    for phase, at, _, x in states.present():
        P, T = states.P[at], states.T[at]
        pure = isinstance(phase, Phase)
        own = phase.evaluate("gibbs", P, T)[:, None] if pure else phase.partial("gibbs", P, T, x)
        above = own - states.potentials[at] @ states.composition_of(phase).T
        assert np.abs(above[x > 0]).max() < 1e-3


def test_no_trial_composition_lies_below_the_tangent_plane(states):
    random = np.random.default_rng(1)
    for point in range(POINTS):
        counts, gibbs = trials(states, point, random)
        bulk = states.bulk[point]
        below = np.flatnonzero(gibbs - counts @ states.potentials[point] < -0.01)
        if len(below):
            # Only what the bulk cannot form at all may lie below, as a metal with no spare oxygen.
            most = optimize.linprog(
                -np.isin(np.arange(len(gibbs)), below).astype(float), A_eq=counts.T, b_eq=bulk
            )
            assert most.status == 2 or -most.fun < 1e-7


def test_highs_finds_no_mixture_of_lower_gibbs_energy(states):
    random, lowest = np.random.default_rng(2), states.total("gibbs")
    for point in range(0, POINTS, 3):
        counts, gibbs = trials(states, point, random)
        # HiGHS can fail on costs of many MJ. Taking any plane off them leaves the optimum in place.
        level, bulk = np.linalg.lstsq(counts, gibbs)[0], states.bulk[point]
        found = optimize.linprog(gibbs - counts @ level, A_eq=counts.T, b_eq=bulk)
        assert found.success
        least = found.fun + bulk @ level
        assert least > lowest[point] - 0.5  # HiGHS balances to 1e-7 of a mole, at 1 MJ/mol


@pytest.mark.parametrize("T", [900, 1500, 1790, 1803])
def test_a_symmetric_gap_has_its_analytic_limbs(T):
    W = 30e3  # the gap closes at W/2R, 1804.1 K
    phases = mixed(["periclase", "lime"], {"WH12": W})
    limb = optimize.brentq(lambda x: R * T * np.log(x / (1 - x)) + W * (1 - 2 * x), 1e-9, 0.4999)
    result = equilibrate(phases, {"MgO": 1, "CaO": 1}, 1e5, T)
    assert result.converged
    assert result.amounts == pytest.approx({"mixture": 1, "mixture 2": 1}, abs=1e-4)
    assert result.compositions["mixture"]["lime"] == pytest.approx(limb, abs=1e-6)
    assert result.compositions["mixture 2"]["periclase"] == pytest.approx(limb, abs=1e-6)


def test_a_gap_closes_above_its_critical_point():
    result = equilibrate(mixed(OXIDES[:2], {"WH12": 30e3}), {"MgO": 1, "CaO": 1}, 1e5, 1805)
    assert result.amounts == pytest.approx({"mixture": 2})


@pytest.mark.parametrize("iron", [1e-4, 1e-8, 1e-12])
def test_a_trace_component_is_conserved_and_makes_no_trace_phase(iron):
    bulk = {"MgO": 2 - iron, "FeO": iron, "SiO2": 1}
    result = lithotherm.load("fei1989").equilibrate(bulk, 5 * GPA, 1400)
    assert result.converged
    assert list(result.amounts) == ["olivine"]
    assert result.compositions["olivine"]["fayalite"] == pytest.approx(iron / 2, rel=1e-9, abs=0)
