"""Fixed potentials, checked against closed systems and reactions among pure phases."""

import numpy as np
import pytest
from rocks import PELITE, lacking, load

from lithotherm import InputError
from lithotherm.core.constants import GPA, R

STATE = P, T = 0.6 * GPA, 873.15
DRY = lacking(PELITE, "H2O")


def test_water_in_excess_gives_the_solids_of_a_bulk_with_free_water():
    closed = load("white2014").equilibrate(PELITE, *STATE)
    saturated = load("white2014").equilibrate(DRY, *STATE, excess=["H2O"])
    assert saturated.amounts == pytest.approx(lacking(closed.amounts, "H2O"), rel=1e-7)
    assert saturated.taken_up == pytest.approx({"H2O": PELITE["H2O"] - closed.amounts["H2O"]})
    assert saturated.chemical_potentials["H2O"] == pytest.approx(closed.chemical_potentials["H2O"])
    assert saturated.affinities == pytest.approx(closed.affinities, abs=0.01)


def test_water_in_the_bulk_changes_only_what_is_taken_up():
    dry, wet = (load("white2014").equilibrate(b, *STATE, excess="H2O") for b in (DRY, PELITE))
    assert wet.amounts == pytest.approx(dry.amounts, rel=1e-7)
    assert wet.taken_up["H2O"] == pytest.approx(dry.taken_up["H2O"] - PELITE["H2O"])


@pytest.mark.parametrize(("buffer", "decades"), [("QFM", 0), ("fmq + 2", 2), ("QFM-1.5", -1.5)])
def test_a_buffered_rock_is_the_closed_one_with_what_it_took_up(buffer, decades):
    ds, bulk = load("white2014"), lacking(DRY, "O")
    found = ds.equilibrate(bulk, *STATE, activities={"H2O": 0.4}, buffer=buffer)
    closed = ds.equilibrate(bulk | found.taken_up, *STATE)
    assert closed.amounts == pytest.approx(found.amounts, rel=1e-6)
    oxygen = 2 * ds["magnetite"].gibbs(P, T) + 3 * ds["quartz"].gibbs(P, T)
    oxygen += R * T * np.log(10) * decades - 3 * ds["fayalite"].gibbs(P, T)
    water = ds["H2O"].gibbs(P, T) + R * T * np.log(0.4)
    assert closed.chemical_potentials["O2"] == pytest.approx(oxygen, abs=0.1)
    assert closed.chemical_potentials["H2O"] == pytest.approx(water, abs=0.1)


def test_brucite_dehydrates_at_the_activity_that_its_reaction_gives():
    ds, T = load("hp2011"), 800
    limit = np.exp(-ds.reaction("brucite = periclase + H2O").gibbs(P, T) / (R * T))
    activities = {"H2O": limit * np.array([0.999, 1.001])}
    drier, wetter = ds.equilibria({"MgO": 1}, P, T, activities=activities)
    assert (list(drier.amounts), list(wetter.amounts)) == (["periclase"], ["brucite"])


def test_iron_takes_the_oxide_of_each_buffer():
    found = [
        list(load("hp2011").equilibrate({"Fe": 1}, 1e5, 700, buffer=buffer).amounts)
        for buffer in ("IM-0.1", "IM+0.1", "NNO", "HM-0.1", "HM+0.1")
    ]
    assert found == [["iron"], ["magnetite"], ["magnetite"], ["magnetite"], ["hematite"]]


def test_a_given_potential_equals_the_phase_in_excess():
    ds, bulk = load("white2014"), lacking(PELITE, "SiO2")
    given = ds.equilibrate(bulk, *STATE, potentials={"SiO2": ds["quartz"].gibbs(*STATE)})
    assert given.amounts == pytest.approx(ds.equilibrate(bulk, *STATE, excess="quartz").amounts)
    assert given.amounts == pytest.approx(lacking(ds.equilibrate(PELITE, *STATE).amounts, "quartz"))


def test_a_mixed_fluid_takes_the_activity_of_water_that_is_fixed():
    ds = load("hp2011")
    result = ds.equilibrate({"CO2": 1}, *STATE, activities={"H2O": 0.5}, only=["fluid"])
    x = list(result.compositions["fluid"].values())
    assert ds["fluid"].activities(*STATE, x)[0] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("bulk", "options", "message"),
    [
        ({"MgO": 1}, {"buffer": "QMF"}, "not an oxygen buffer"),
        ({"MgO": 1}, {"activities": {"H2O": 1.5}}, "at most 1"),
        ({"MgO": 1}, {"activities": {"H2O": "wet"}}, "must be a number"),
        ({"MgO": 1}, {"excess": ["fluid"]}, "is a solution"),
        ({"MgO": 1}, {"excess": ["quartz", "coesite"]}, "not independent"),
        ({"MgO": 1}, {"excess": ["coesite"]}, "would make quartz without end"),
        ({"MgO": 1, "CO2": 2}, {"excess": ["H2O"]}, "would make fluid without end"),
        ({"H2O": 1}, {"excess": ["H2O"], "only": ["H2O"]}, "nothing but what is fixed"),
        ({"MgO": 1}, {"basis": "ppm"}, "basis must be"),
    ],
)
def test_impossible_conditions_are_refused(bulk, options, message):
    with pytest.raises(InputError, match=message):
        load("hp2011").equilibrate(bulk, *STATE, **options)
