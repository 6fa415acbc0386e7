"""Boundaries, buffers and paths: against Fei (1989), BurnMan, and direct minimisation.

A value "from the printed parameters" was recalculated from Fei's tables by another program.
"""

import numpy as np
import pytest

import lithotherm
from lithotherm import InputError
from lithotherm.calculations.buffers import buffer
from lithotherm.calculations.paths import Rock
from lithotherm.calculations.sections import sections
from lithotherm.calculations.sections.crossings import UNCONVERGED, Frame, reaction_errors, scan
from lithotherm.core.constants import BAR, GPA
from lithotherm.dataset import Dataset
from lithotherm.models.base import Range
from lithotherm.phases import PhaseSet, Solution

FO88 = {"MgO": 1.76, "FeO": 0.24, "SiO2": 1.0}
MANTLE = ["olivine", "wadsleyite", "ringwoodite", "bridgmanite", "ferropericlase", "stishovite"]
PRESSURES, JOIN = (9 * GPA, 26 * GPA), ("Mg2SiO4", "Fe2SiO4")
FRAMES = {
    "P-T": (sections.pressure_temperature(FO88, PRESSURES, (1400, 2300)), MANTLE),
    "P-X": (sections.binary(JOIN, (0, 1), (4 * GPA, 28 * GPA), 1673), MANTLE),
    "T-X": (sections.binary(("Fe", "O"), (0.495, 0.56), BAR, (700, 1650)), None),
    "ternary": (sections.ternary(("MgO", "FeO", "SiO2"), 26 * GPA, 1873), MANTLE),
}


@pytest.fixture(scope="module")
def fei():
    return lithotherm.load("fei1989")


def entries(dataset, T):
    """Return the pressure at which each assemblage of Fo88 begins."""
    frame = Frame(dataset.phase_set, sections.pressure_temperature(FO88, PRESSURES, (T, T)), MANTLE)
    found = scan(frame, (0, 0), (0, 1))
    names = (" + ".join(frame.fields[number]) for number in found.fields[:, 1])
    return dict(zip(names, sections.along(PRESSURES, found.points[:, 1]), strict=True))


def test_the_olivine_wadsleyite_loop_has_the_width_that_fei_prints(fei):
    found = entries(fei, 1700)
    width = found["wadsleyite"] - found["olivine + wadsleyite"]
    assert width == pytest.approx(0.8 * GPA, abs=0.1 * GPA)  # chapter 6, to its one digit


def test_wadsleyite_appears_where_the_printed_parameters_put_it(fei):
    assert entries(fei, 1750)["olivine + wadsleyite"] == pytest.approx(132790 * BAR, abs=100 * BAR)


def test_the_narrow_post_spinel_loop_is_resolved(fei):
    found = entries(fei, 1850)
    last = found["bridgmanite + ferropericlase"]
    assert last == pytest.approx(232600 * BAR, abs=100 * BAR)  # from the printed parameters
    width = last - found["bridgmanite + ferropericlase + ringwoodite"]
    assert width == pytest.approx(0.015 * GPA, abs=0.002 * GPA)
    inside = fei.equilibrate(FO88, last - width / 100, 1850)
    assert len(inside.amounts) == 3
    assert inside.compositions["ferropericlase"]["wustite"] == pytest.approx(0.18, abs=0.01)


def test_density_in_the_lower_mantle_is_that_of_the_printed_parameters(fei):
    assert fei.equilibrate(FO88, 25 * GPA, 1900).density == pytest.approx(4397, abs=3)


@pytest.mark.parametrize(
    ("names", "T", "expected", "tolerance"),
    [
        # Two measured values that Fei quotes in chapter 4, and one from the printed parameters.
        (["iron", "wustite"], 1473.15, -11.91, 0.1),
        (["wustite", "magnetite"], 1473.15, -9.1, 0.35),
        (["quartz", "fayalite", "magnetite"], 1273.15, -11.457, 0.01),
    ],
)
def test_oxygen_buffers_match_fei(fei, names, T, expected, tolerance):
    found = buffer(fei, names, "O2", BAR, T)
    assert found.log_fugacity == pytest.approx([expected], abs=tolerance)
    assert found.stable.all()


def test_a_buffer_is_flagged_where_it_is_metastable(fei):
    found = buffer(fei, ["iron", "magnetite"], "O2", BAR, [750, 1000])
    assert found.stable.tolist() == [True, False]


def test_an_assemblage_that_fixes_no_fugacity_is_refused(fei):
    with pytest.raises(InputError, match="does not fix the fugacity of O2"):
        buffer(fei, ["quartz", "fayalite"], "O2", BAR, 1000)


def test_the_wustite_field_is_that_of_the_printed_parameters(fei):
    ferric = fei.equilibrate({"Fe4O5": 1}, BAR, 1473.15).compositions["wustite"]["ferric wustite"]
    assert 1 / (1 + ferric / 2) == pytest.approx(0.8522, abs=0.002)
    frame = Frame(fei.phase_set, sections.pressure_temperature({"FeO": 1}, (BAR, BAR), (700, 900)))
    (eutectoid,) = sections.along((700, 900), scan(frame, (0, 0), (1, 0)).points[:, 0])
    assert eutectoid == pytest.approx(822.3, abs=2)


def test_a_diapir_cools_as_the_printed_parameters_give(fei):
    states, _ = Rock(fei, FO88).isentrope((10 * GPA, 1600), np.array([3 * GPA]))
    assert states.T.tolist() == pytest.approx([1523], abs=1)


def test_an_isentrope_follows_a_univariant_boundary_through_its_latent_heat(fei):
    rock = Rock(fei, {"Mg2SiO4": 1}, ["forsterite", "wadsleyite"])
    states, _ = rock.isentrope((14 * GPA, 1600), np.linspace(14.5, 14.9, 9) * GPA)
    on_boundary = np.abs(fei.reaction("forsterite = wadsleyite").gibbs(states.P, states.T)) < 0.1
    assert on_boundary.any()
    assert (np.diff(states.T) > 0).all()


@pytest.mark.parametrize("name", FRAMES)
def test_fields_agree_between_resolutions_and_with_the_minimum_of_gibbs_energy(fei, name):
    coarse, fine = (sections.trace(Frame(fei.phase_set, *FRAMES[name]), n) for n in (29, 44))
    points = np.random.default_rng(3).random((200, 2))
    expected = coarse.frame.states(points).assemblages()
    assert set(coarse.fields) == set(fine.fields)
    assert UNCONVERGED not in fine.fields
    for section in (coarse, fine):
        assert [section.fields[n] for n in section.fields_at(points)] == expected
        assert section.areas().sum() == pytest.approx(1, abs=1e-3)


def test_the_loop_matches_burnman_with_the_same_models():
    import burnman
    from burnman.classes.solutionmodel import SymmetricRegularSolution
    from burnman.minerals import HP_2011_ds62 as ds62

    pure = lithotherm.load("hp2011").phase_set
    ours, theirs = [], []
    for name, ends, others, W in [
        ("olivine", ("forsterite", "fayalite"), (ds62.fo, ds62.fa), 9e3),
        ("wadsleyite", ("wadsleyite", "fe-wadsleyite"), (ds62.mwd, ds62.fwd), 13e3),
    ]:
        values = {"sites": 2, "WH12": W / 2}
        ours.append(Solution(name, tuple(pure[end] for end in ends), "margules", values, Range()))
        members = [[others[0](), "[Mg]2SiO4"], [others[1](), "[Fe]2SiO4"]]
        theirs.append(burnman.Solution(name, SymmetricRegularSolution(members, [[W]]), [0.9, 0.1]))

    x = np.linspace(0.01, 0.3, 12)
    theirs[0].set_composition([0.99, 0.01])
    theirs[1].set_composition([0.98, 0.02])
    rock = burnman.Composite(theirs, [1.0, 0.0])
    rock.set_state(14 * GPA, 1673.0)
    constraints = [
        ("T", 1673.0),
        ("phase_fraction", (theirs[1], 0.0)),
        ("phase_composition", (theirs[0], (["Mg_A", "Fe_A"], [0.0, 1.0], [1.0, 1.0], x))),
    ]
    bulk, free = {"Mg": 1.98, "Fe": 0.02, "Si": 1.0, "O": 4.0}, [{"Mg": -1.0, "Fe": 1.0}]
    solved, _ = burnman.equilibrate(bulk, rock, constraints, free)
    expected = np.array([one.x[0] for one in solved])

    phases = PhaseSet([*ours[0].ends, *ours[1].ends, *ours])
    held = {"olivine": {"fayalite": x}}
    loop = Dataset(phases).coexist(["olivine", "wadsleyite"], T=1673, proportions=held)
    np.testing.assert_allclose(loop.P, expected, rtol=0, atol=1e3)
    frame = Frame(phases, sections.binary(JOIN, (x[4], x[4]), PRESSURES, 1673))
    first = sections.along(PRESSURES, scan(frame, (0, 0), (0, 1)).points[0, 1])
    assert first == pytest.approx(expected[4], abs=0.01 * GPA)


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        ("P-T", (0.1, 0), (0.1, 1)),  # loops, and a line on which three polymorphs coexist
        ("P-T", (0, 0.27), (1, 0.27)),
        ("P-X", (0, 0.38), (1, 0.38)),
        ("P-X", (0, 0.95), (1, 0.95)),
        ("T-X", (0, 0.7), (1, 0.7)),
        ("T-X", (0.8, 0), (0.8, 1)),
    ],
)
def test_a_boundary_moves_by_its_error(uncertain, shifted, name, start, end):
    frame, other = (Frame(dataset.phase_set, *FRAMES[name]) for dataset in (uncertain, shifted))
    here, there = scan(frame, start, end), scan(other, start, end)
    error, slope = reaction_errors(frame, here.ends, uncertain.uncertainty)
    moved = np.hypot(*(there.points - here.points).T)
    assert moved.max() > 5e-5
    along = np.abs(slope @ np.subtract(end, start))
    np.testing.assert_allclose(error / along, moved, rtol=0.03, atol=2e-6)


def test_a_buffer_moves_by_its_error(uncertain, shifted):
    here, there = (
        buffer(d, ["wustite", "magnetite"], "O2", BAR, 1300) for d in (uncertain, shifted)
    )
    np.testing.assert_allclose(here.error, abs(there.log_fugacity - here.log_fugacity), rtol=0.02)


def test_density_and_an_isentrope_move_by_their_errors(uncertain, shifted):
    rock, other = (Rock(dataset, FO88, MANTLE) for dataset in (uncertain, shifted))
    P = np.array([5, 13.6]) * GPA  # the second is within a loop
    states = rock.states(P, 1750)
    moved = np.abs(other.states(P, 1750).density() - states.density())
    np.testing.assert_allclose(rock.density_error(states), moved, rtol=0.03)
    (here, error), (there, _) = (r.isentrope((15 * GPA, 1800), P) for r in (rock, other))
    np.testing.assert_allclose(error, np.abs(there.T - here.T), rtol=0.05)
