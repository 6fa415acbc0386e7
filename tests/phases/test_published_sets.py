"""The published solution models, against BurnMan 3.0.0 and MAGEMin 2.0.1."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from burnman import Solution
from burnman.classes.solutionmodel import AsymmetricRegularSolution
from burnman.minerals import JH_2015, mb50NCKFMASHTO, mp50MnNCKFMASHTO

import lithotherm
from lithotherm.core.constants import GPA
from lithotherm.phases import Phase

MAGEMIN = pd.read_csv(
    Path(__file__).parents[1] / "data/rocks/magemin_end_members.csv", keep_default_na=False
)
SHARED = {
    "garnet": "g",
    "biotite": "bi",
    "white mica": "mu",
    "chlorite": "chl",
    "epidote": "ep",
    "feldspar": "pl4tr",
    "orthopyroxene": "opx",
    "spinel": "sp",
}
# BurnMan's module for each set, and its class for each of our solutions.
BURNMAN = {
    "white2014": (
        mp50MnNCKFMASHTO,
        SHARED
        | {
            "margarite": "ma",
            "cordierite": "cd",
            "staurolite": "st",
            "chloritoid": "ctd",
            "sapphirine": "sa",
            "ilmenite": "ilmm",
            "ilmenite-hematite": "ilm",
            "titanomagnetite": "mt1",
        },
    ),
    "green2016": (
        mb50NCKFMASHTO,
        SHARED
        | {
            "amphibole": "hb",
            "clinopyroxene": "dio",
            "augite": "aug",
            "olivine": "ol",
            "peristerite": "abc",
            "ilmenite": "ilm",
            "magnesian ilmenite": "ilmm",
        },
    ),
    "jennings2015": (
        JH_2015,
        {
            "olivine": "olivine",
            "orthopyroxene": "orthopyroxene",
            "clinopyroxene": "clinopyroxene",
            "garnet": "garnet",
            "spinel": "spinel",
            "feldspar": "plagioclase",
            "ferropericlase": "ferropericlase",
        },
    ),
}
SOLUTIONS = [(name, solution) for name, (_, classes) in BURNMAN.items() for solution in classes]
CRUST = [(1e5, 500.0), (0.6 * GPA, 873.15), (2 * GPA, 1100.0), (4 * GPA, 1500.0)]
MANTLE = [(1e5, 900.0), (1.5 * GPA, 1300.0), (4 * GPA, 1700.0), (10 * GPA, 1950.0)]
load = cache(lithotherm.load)


def with_iron_of_fm_on_m2(orthopyroxene):
    """BurnMan's JH_2015 has the two sites of fm reversed."""
    model = orthopyroxene.solution_model
    ends = [list(end) for end in orthopyroxene.endmembers]
    ends[2][1] = "[Mg][Fe][Si]0.5Si1.5O6"

    def triangle(scaled):
        W = scaled * np.add.outer(model.alphas, model.alphas) / 2
        return [list(row[i + 1 :]) for i, row in enumerate(W[:-1])]

    corrected = AsymmetricRegularSolution(
        ends,
        model.alphas,
        energy_interaction=triangle(model.We),
        volume_interaction=triangle(model.Wv),
        entropy_interaction=triangle(model.Ws),
    )
    return Solution("orthopyroxene", corrected)


@cache
def burnman_solution(name, solution):
    module, classes = BURNMAN[name]
    theirs = getattr(module, classes[solution])()
    return with_iron_of_fm_on_m2(theirs) if isinstance(theirs, JH_2015.orthopyroxene) else theirs


def can_be_negative(occupancies):
    """Return which end-members have no species on a site to themselves."""
    held = occupancies > 0
    return ~held[:, held.sum(axis=0) == 1].any(axis=1)


def compositions(theirs):
    """Return seeded proportions, and one set more for each end-member that can be negative."""
    occupancies = theirs.solution_model.endmember_occupancies
    count, random = len(occupancies), np.random.default_rng(0)
    found = list(random.dirichlet(np.ones(count), 3))
    for end in np.flatnonzero(can_be_negative(occupancies)):
        others = np.insert(random.dirichlet(np.full(count - 1, 3)), end, 0)
        # Move away from this end-member, most of the way to where a site fraction vanishes.
        away = others - np.eye(count)[end]
        start, change = others @ occupancies, away @ occupancies
        falling = change < -1e-12
        found.append(others + 0.9 * (start[falling] / -change[falling]).min() * away)
    return np.array(found)


@pytest.mark.parametrize(("name", "solution"), SOLUTIONS)
def test_gibbs_energy_and_potentials_are_within_a_joule_of_burnman(name, solution):
    ours, theirs = load(name).solutions[solution], burnman_solution(name, solution)
    for P, T in MANTLE if name == "jennings2015" else CRUST:
        theirs.set_state(P, T)
        for x in compositions(theirs):
            theirs.set_composition(x)
            where = f"at {P:g} Pa, {T:g} K and {x}"
            assert ours.gibbs(P, T, x) == pytest.approx(theirs.molar_gibbs, abs=1), where
            np.testing.assert_allclose(
                ours.chemical_potentials(P, T, x), theirs.partial_gibbs, 0, 1, err_msg=where
            )


@pytest.mark.parametrize(
    ("name", "solution", "end_member"),
    [
        ("white2014", "biotite", "obi"),
        ("white2014", "chlorite", "afchl"),
        ("white2014", "garnet", "py"),
        ("white2014", "ilmenite", "oilm"),
        ("green2016", "amphibole", "tsm"),
        ("green2016", "clinopyroxene", "om"),
        ("green2016", "augite", "ocats"),
        ("jennings2015", "orthopyroxene", "fm"),
        ("jennings2015", "spinel", "herc"),
    ],
)
def test_the_comparison_reaches_negative_proportions(name, solution, end_member):
    column = list(load(name).solutions[solution].components).index(end_member)
    assert compositions(burnman_solution(name, solution))[:, column].min() < -0.02


@pytest.mark.parametrize("name", BURNMAN)
def test_every_solution_of_a_set_is_compared(name):
    assert set(load(name).solutions) - set(load("hp2011").solutions) == set(BURNMAN[name][1])


@pytest.mark.parametrize(
    ("name", "solution"), sorted(set(zip(MAGEMIN.set, MAGEMIN.solution, strict=True)))
)
def test_end_members_have_the_gibbs_energies_of_magemin(name, solution):
    rows = MAGEMIN[(MAGEMIN.set == name) & (MAGEMIN.solution == solution)]
    P, T = np.array([0.6, 1.5]) * GPA, np.array([873.15, 1173.15])
    if solution:
        ours = load(name).solutions[solution]
        assert list(ours.components) == list(rows.end_member)
        found = [ours.gibbs(P, T, x) for x in np.eye(len(rows))]
    else:
        found = [load(name)[phase].gibbs(P, T) for phase in rows.end_member]
    # MAGEMin and BurnMan themselves differ by up to 4 J in the largest formula units.
    np.testing.assert_allclose(found, rows.iloc[:, 3:], rtol=0, atol=5)


@pytest.mark.parametrize("name", ["white2014", "green2016"])
def test_a_set_considers_the_phases_of_magemin(name):
    rows = MAGEMIN[MAGEMIN.set == name]
    expected = set(rows.solution.where(rows.solution != "", rows.end_member)) - {"augite"}
    considered = [phase for phase in load(name).phase_set if phase.considered]
    assert sorted(phase.name for phase in considered) == sorted(expected)
    pure = set(rows.end_member[rows.solution == ""])
    assert {phase.name for phase in considered if isinstance(phase, Phase)} == pure
