"""Curves, stability fields and invariant points of pure phases."""

import numpy as np
import pytest
import reported_project
from reported_project import AL2SIO5, DECARBONATION, ONE_SIDED
from scipy.optimize import fsolve

import lithotherm
from lithotherm.calculations.grids import invariants, stability
from lithotherm.calculations.grids.curves import trace
from lithotherm.calculations.grids.plane import Axis, Energies, Plane
from lithotherm.core import formula
from lithotherm.dataset import Dataset
from lithotherm.phases.identity import side_that_grew, usual_forms

SERPENTINITE = ["H2O", "periclase", "brucite", "forsterite", "enstatite", "talc", "quartz"]


@pytest.fixture(scope="module")
def ds62():
    return lithotherm.load("hp2011")


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    root = reported_project.fitted(tmp_path_factory.getbasetemp())
    return lithotherm.load(root / "results/dataset")


def energies(dataset, T, P_GPa, count=61):
    plane = Plane(Axis("T", *T), Axis("P", P_GPa[0] * 1e9, P_GPa[1] * 1e9), count=count)
    return Energies(dataset, plane)


def curve_of(maps, text):
    return trace(maps, maps.dataset.reaction(text).stoichiometry)


def test_triple_point_of_hp2011_is_burnmans(ds62):
    from burnman.minerals import HP_2011_ds62

    minerals = [HP_2011_ds62.ky(), HP_2011_ds62.andalusite(), HP_2011_ds62.sill()]

    def differences(x):
        return np.diff([m.evaluate(["gibbs"], [x[0] * 1e9], [x[1]])[0][0] for m in minerals])

    P, T = fsolve(differences, [0.4, 800])
    (point,) = invariants.among(ds62, AL2SIO5)
    # 1 J/mol, the agreement of the phases themselves, moves the point by about 5 bar and 0.4 K.
    assert abs(point.P - P * 1e9) < 5e5
    assert abs(point.T - T) < 0.4
    assert np.isnan(point.covariance).all()


def test_covariance_of_a_triple_point_is_that_of_redrawn_parameters(fit):
    (point,) = invariants.among(fit, AL2SIO5)
    labels = [label for label in fit.uncertainty.labels if label[0] in AL2SIO5]
    mean, covariance = fit.parameters.loc[labels, "value"], fit.covariance.loc[labels, labels]
    reactions = {"kyanite": -1, "andalusite": 1}, {"kyanite": -1, "sillimanite": 1}
    phases, found = fit.phase_set.subset(AL2SIO5), []
    for draw in np.random.default_rng(0).multivariate_normal(mean, covariance, 150):
        values = {name: {} for name in AL2SIO5}
        for (phase, parameter), value in zip(labels, draw, strict=True):
            values[phase][parameter] = value
        moved = invariants.solve(Dataset(phases.with_values(values)), *reactions, point.P, point.T)
        found.append((moved.P, moved.T))
    # 150 draws fix a standard deviation to 6 %; the limits are three times that.
    np.testing.assert_allclose(np.std(found, axis=0), point.errors, rtol=0.18)
    assert np.corrcoef(np.transpose(found))[0, 1] == pytest.approx(point.correlation, abs=0.1)


def test_ellipse_lies_at_the_95_percent_distance(fit):
    (point,) = invariants.among(fit, AL2SIO5)
    offsets = np.column_stack(point.ellipse()) - (point.P, point.T)
    distances = np.einsum("ni,ij,nj->n", offsets, np.linalg.inv(point.covariance), offsets)
    np.testing.assert_allclose(distances, 5.991, atol=1e-3)  # chi-squared, 2 degrees of freedom


def test_phases_that_make_no_invariant_point_are_refused(ds62):
    with pytest.raises(lithotherm.InputError, match="1 independent reaction;"):
        invariants.among(ds62, ["kyanite", "andalusite"])


def test_a_dehydration_curve_is_right_to_a_pixel_where_it_bends_at_low_pressure(ds62):
    text = "brucite = periclase + H2O"
    T, P = np.vstack(curve_of(energies(ds62, (450, 1300), (0, 3), 41), text).lines).T
    assert P.min() < 5e5
    # A pixel of such a plot is 1.4 K wide and 60 bar high.
    reaction = ds62.reaction(text)
    off = np.fmin(abs(T - reaction.temperature(P)) / 1.4, abs(P - reaction.pressure(T)) / 60e5)
    assert off.max() < 1


def test_a_curve_that_bends_back_has_both_its_branches(ds62):
    text = "anthophyllite = 7 enstatite + quartz + H2O"
    T, _ = np.vstack(curve_of(energies(ds62, (950, 1150), (0, 2)), text).lines).T
    assert np.count_nonzero(np.diff(T.max() - T < 10)) == 2


def test_a_curve_in_a_mixed_fluid_matches_the_solved_one(ds62):
    plane = Plane(Axis("x_CO2", 0, 1), Axis("T", 700, 1100), {"P": 2e8})
    x, T = np.vstack(curve_of(Energies(ds62, plane), DECARBONATION).lines).T
    np.testing.assert_allclose(T, ds62.reaction(DECARBONATION).temperature(2e8, x), atol=3)


def test_a_buffer_is_traced_against_its_fugacity(ds62):
    text = "2 nickel + O2 = 2 bunsenite"
    plane = Plane(Axis("T", 900, 1400), Axis("log_fO2", -22, -5), {"P": 1e5})
    T, log_f = np.vstack(curve_of(Energies(ds62, plane), text).lines).T
    expected = ds62.reaction(text).gibbs(1e5, T) / (8.314463 * T * np.log(10))
    np.testing.assert_allclose(log_f, expected, atol=0.01)


def test_a_stretch_outside_a_models_range_is_set_apart(ds62):
    hottest = min(ds62.phase_set[name].limits.T_max for name in ("kyanite", "sillimanite"))
    maps = energies(ds62, (hottest - 300, hottest + 300), (2, 8))
    curve = curve_of(maps, "kyanite = sillimanite")
    assert np.vstack(curve.trusted)[:, 0].max() == pytest.approx(hottest, abs=10)
    assert np.vstack(curve.extrapolated)[:, 0].min() == pytest.approx(hottest, abs=10)


def test_the_map_of_errors_is_the_reactions_own(fit):
    maps = energies(fit, (600, 1200), (0, 1))
    T, P = maps.plane.nodes
    expected = fit.reaction("kyanite = sillimanite").gibbs_error(P[:, None], T)
    np.testing.assert_allclose(curve_of(maps, "kyanite = sillimanite").error, expected, rtol=1e-3)


def test_a_reaction_bounded_on_one_side_has_no_fixed_curve(fit):
    curve = curve_of(energies(fit, (600, 1500), (0, 20)), ONE_SIDED)
    assert curve.unfixed.all()
    assert not curve.fixed


@pytest.mark.parametrize("composition", ["MgSiO3", "Mg2SiO4"])
def test_stability_fields_agree_with_the_minimiser(ds62, composition):
    bulk = formula.parse(composition)
    names = [name for name, p in ds62.phase_set.pure.items() if set(p.elements) <= set(bulk)]
    names.remove("O2")
    maps = energies(ds62, (1000, 1900), (10, 27), 31)
    fields, (T, P) = stability.fields(maps, bulk, names), maps.plane.nodes
    assert any(len(assemblage) == 2 for assemblage in fields.assemblages)
    for number, assemblage in enumerate(fields.assemblages):
        nodes = np.argwhere(fields.stable == number)
        row, column = nodes[len(nodes) // 2]
        found = ds62.equilibrate({composition: 1}, P[row], T[column], only=names, extrapolate=True)
        assert found.amounts == pytest.approx(assemblage, abs=1e-6)


def test_three_stable_boundaries_end_at_the_triple_point(ds62):
    maps = energies(ds62, (600, 1200), (0, 1))
    boundaries = stability.fields(maps, formula.parse("Al2SiO5"), AL2SIO5).boundaries
    (point,) = invariants.at_junctions(maps, boundaries)
    assert len(boundaries) == 3
    for (line,) in (boundary.lines for boundary in boundaries):
        assert min(abs(line[[0, -1], 0] - point.T)) < 0.5


def test_a_grid_holds_the_stable_reactions_and_no_metastable_one(ds62):
    found = stability.stable_reactions(energies(ds62, (550, 1200), (0.1, 1)), SERPENTINITE, ["H2O"])
    assert {frozenset(curve.moles) - {"H2O"} for curve, _ in found} == {
        frozenset({"brucite", "talc", "forsterite"}),
        frozenset({"brucite", "periclase"}),
        frozenset({"talc", "forsterite", "enstatite"}),
        frozenset({"talc", "enstatite", "quartz"}),
    }


def test_the_same_phases_may_meet_at_two_invariant_points(ds62):
    names = ["H2O", "talc", "enstatite", "quartz", "anthophyllite"]
    maps = energies(ds62, (600, 1200), (0, 3), 101)
    curves = [curve for curve, _ in stability.stable_reactions(maps, names, ["H2O"])]
    found = sorted(point.T for point in invariants.at_junctions(maps, curves))
    assert len(found) == 2
    assert found == pytest.approx([point.T for point in invariants.among(ds62, names)])


def test_a_reaction_written_backwards_is_the_same_with_its_sides_swapped():
    assert list(usual_forms(["a = 2 b", "4 b = 2 a", "a = 2 b"]).values()) == ["a = 2 b"]
    assert side_that_grew("left", "4 b = 2 a", "a = 2 b") == "right"
    assert side_that_grew("left", "2 a = 4 b", "a = 2 b") == "left"
