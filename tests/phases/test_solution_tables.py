"""Reading the tables of solutions, their own rows and set.yaml, and what is refused."""

import numpy as np
import pytest
import site_tables
from site_tables import ENDS, INTERACTIONS, PYROXENE

from lithotherm import InputError
from lithotherm.core.constants import GPA
from lithotherm.phases import terms
from lithotherm.phases.reading import read_phases

FM_SITES, FM_PARENTS = "M1: Mg; M2: Fe", "enstatite + ferrosilite"
OWN = "phase,model,limbs\npyroxene,van_laar,ferrosilite: Fe > 1 and Mg < 1; enstatite\n"
VALUES = {"dH(fm)": -6600, "WH(en,fs)": 7000, "WH(en,fm)": 4000, "WH(fs,fm)": 4000}


def faults(folder, **tables):
    """The faults of the pyroxene's folder, with some tables replaced, as their four parts."""
    with pytest.raises(InputError) as raised:
        site_tables.load(folder, **PYROXENE | tables)
    return [(f.file.rpartition("/")[2], f.line, f.column, f.message) for f in raised.value.faults]


def layered(tmp_path, **later):
    first = site_tables.write(tmp_path / "first", **PYROXENE, own=OWN)
    return read_phases([first, site_tables.write(tmp_path / "second", None, **later)])


@pytest.mark.parametrize(
    ("old", "new", "line", "column", "words"),
    [
        (FM_SITES, "M1: Mg; M2: 2 Fe", 4, "sites", "2 atoms on the site M2, and en has 1"),
        (FM_SITES, "M1: 0.33 Mg + 0.66 Fe; M2: Fe", 4, "sites", "0.99 atoms"),
        (FM_SITES, "M1: 1/2 Mg + 1/2 Fe; M2: ½ Mg + ½ Fe", 4, "sites", "sum of those of en, fs"),
        (FM_SITES, "M1: Mg; M2: Fe3+", 4, "sites", 'Write "Fe3+" as "Fe3"'),
        (FM_SITES, "M1: Mg; M2: 1/2 Fe²⁺ + 1/2 Mg", 4, "sites", 'as "Fe2"'),
        (FM_SITES, "M1: Mg; M2: fe", 4, "sites", '"fe" was written "Fe"'),
        (FM_SITES, "M1: Mg; M2*: Fe", 4, "sites", '"M2*" was written "M2"'),
        (FM_SITES, "M1: Mg0.5Fe0.5; M2: Fe", 4, "sites", "not a sum of atoms"),
        (FM_SITES, '"M1: Mg, M2: Fe"', 4, "sites", "not one site"),
        (FM_SITES, "M1: Mg; M1: Fe", 4, "sites", "given twice"),
        (FM_PARENTS, "enstatit + ferrosilite", 4, "made_of", 'Did you mean "enstatite"'),
        (FM_PARENTS, "2 enstatite + fayalite-forsterite", 4, "made_of", "spaces around a minus"),
        (FM_PARENTS, "fluid", 4, "made_of", '"fluid" is a solution'),
        (FM_PARENTS, "enstatite - ferrosilite", 4, "made_of", "Check the coefficients"),
        (FM_PARENTS, "enstatite (ordered) + ferrosilite", 4, "made_of", "no order to hold"),
        (FM_PARENTS, "", 4, "end_member", "Name its parents"),
        ("2 enstatite", "enstatite", 4, "made_of", "the formulas differ: en MgSiO3"),
        ("pyroxene,fm", "pyroxen,fm", 4, "solution", 'Did you mean "pyroxene"'),
        ("pyroxene,fm", "pyroxene,En", 4, "end_member", "already in pyroxene, at line 2"),
        ("-6.6", "-6.6 kJ", 4, "dH [kJ/mol]", "unit goes in the header"),
        ("[kJ/mol]", "[kbar]", 1, "dH [kbar]", "cannot be converted to J/mol"),
        (" [kJ/mol]", "", 1, "dH", "values up to 6.6 are unlikely in J/mol"),
        ("dH [kJ/mol]", "dV", 1, "dV", "unlikely in m3/mol"),
        ("dH [kJ/mol]", "DQF [kJ/mol]", 1, "DQF [kJ/mol]", "not a known column"),
        ("source", "dH [J/mol]", 1, "dH [J/mol]", "already gives dH"),
        ("source", "Made of", 1, "made_of", "already gives made_of"),
    ],
)
def test_a_faulty_end_member_is_refused_at_its_line(tmp_path, old, new, line, column, words):
    *place, message = faults(tmp_path, end_members=ENDS.replace(old, new))[0]
    assert place == ["end_members.csv", line, column]
    assert words in message


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("pyroxene,fs,en", "second", "already given, at line 2"),
        ("pyroxene,di,en", "first", '"di" is no end-member of pyroxene. Those are en, fs, fm'),
        ("pyroxene,en,en", "second", "with itself"),
        ("pyroxen,en,fs", "solution", 'Did you mean "pyroxene"'),
        ("fluid,H2O,CO2", "solution", "has the model van_laar_fluid"),
        ("pyroxene,,fs", "first", "blank"),
    ],
)
def test_a_faulty_interaction_is_refused_at_its_line(tmp_path, row, column, words):
    ((*place, message),) = faults(tmp_path, interactions=f"{INTERACTIONS}{row},1,\n")
    assert place == ["interactions.csv", 5, column]
    assert words in message


@pytest.mark.parametrize(
    ("own", "column", "words"),
    [
        ("limbs\npyroxene,van_laar,pigeonite: Ca = 0.1", "limbs", "not a word with conditions"),
        ("limbs\npyroxene,van_laar,pigeonite: Xx > 0.1", "limbs", "not a chemical formula"),
        ("instead_of\npyroxene,van_laar,pyroxene", "instead_of", "not another solution"),
        ("instead_of\npyroxene,van_laar,augite", "instead_of", "not another solution"),
        ("sites\npyroxene,van_laar,2", "sites", "table of end-members gives the sites"),
        ("components\npyroxene,van_laar,fs; en", "components", "differs"),
        ("note\npyroxene,margules,", "model", "negative proportions"),
        ("note\npyroxen,van_laar,", "components", 'Did you mean "pyroxene"'),
    ],
)
def test_a_faulty_own_row_is_refused_at_its_line(tmp_path, own, column, words):
    *place, message = faults(tmp_path, own=f"phase,model,{own}\n")[-1]
    assert place == ["own.csv", 2, column]
    assert words in message


@pytest.mark.parametrize(
    ("settings", "line", "words"),
    [
        ("extend: hp2011", 1, 'Did you mean "extends"'),
        ("extends: ds62", 1, "not a printed set"),
        ("extends: hp2011\nconsidered: [pyroxen]", 2, 'Did you mean "pyroxene"'),
        ("extends: hp2011\nconsidered: pyroxene", 2, "must be a list"),
        ("extends: hp2011\nconsidered: []", 2, "at least 1"),
    ],
)
def test_a_faulty_setting_is_refused_at_its_line(tmp_path, settings, line, words):
    ((file, found, _, message),) = faults(tmp_path, settings=settings)
    assert (file, found) == ("set.yaml", line)
    assert words in message


def test_a_table_with_a_faulty_header_raises_no_faults_in_the_other(tmp_path):
    assert len(faults(tmp_path, end_members=ENDS.replace("dH", "DQF"), own=OWN)) == 1


def test_a_value_that_is_left_to_a_fit_cannot_be_loaded(tmp_path):
    ((*_, message),) = faults(tmp_path, end_members=ENDS.replace("-6.6", "fit"))
    assert 'dH(fm) of pyroxene is "fit"' in message
    assert np.isnan(read_phases([tmp_path]).solution("pyroxene").values["dH(fm)"])


@pytest.mark.parametrize(
    "ends",
    [
        ENDS.replace(",", "\t").replace("-6.6", "−6,6"),
        ENDS.replace(" [kJ/mol]", "").replace("-6.6", "-6600"),
        ENDS.replace(FM_PARENTS, '"1,0 Enstatite+1,0 fs"'),
        ENDS.replace("solution,end_member", "Solution,End-member"),
    ],
    ids=["decimal commas", "SI", "abbreviation", "headers"],
)
def test_other_ways_to_type_a_table_give_the_same_solution(tmp_path, ends):
    phases = site_tables.load(tmp_path, **PYROXENE | {"end_members": ends}).phase_set
    assert phases.solution("pyroxene").values == pytest.approx(VALUES)
    assert phases.solution("pyroxene").ends[2].recipe == FM_PARENTS


def test_a_sum_is_written_as_it_is_read():
    text = "- a + 2 ca-tschermak pyroxene - 1/3 c"
    assert terms.split(text) == [("a", -1), ("ca-tschermak pyroxene", 2), ("c", -1 / 3)]
    assert terms.join(terms.split(text)) == text
    assert terms.split(terms.join([("a", 0.12345)])) == [("a", 0.12345)]


def test_a_later_folder_of_interactions_replaces_only_its_pairs(tmp_path):
    phases = layered(tmp_path, pairs="solution,first,second,WS\npyroxene,fs,en,2\n")
    expected = {k: v for k, v in VALUES.items() if k != "WH(en,fs)"} | {"WS(en,fs)": 2}
    assert phases.solution("pyroxene").values == pytest.approx(expected)


@pytest.mark.parametrize(
    "later",
    [
        "solution,end_member,sites\npyroxene,enstatite,M: Mg\npyroxene,ferrosilite,M: Fe\n",
        "phase,model,components\npyroxene,margules,enstatite; ferrosilite\n",
    ],
)
def test_a_later_definition_replaces_an_earlier_one_whole(tmp_path, later):
    solution = layered(tmp_path, later=later).solution("pyroxene")
    assert solution.components == ("enstatite", "ferrosilite")
    assert (solution.values, solution.limbs) == ({}, "")


def test_a_set_governs_the_phases_that_it_had_and_no_later_ones(tmp_path):
    first = site_tables.write(tmp_path / "a", "extends: hp2011\nconsidered: [qz]\n", **PYROXENE)
    second = site_tables.write(tmp_path / "b", None, ends=ENDS.replace("pyroxene", "other"))
    considered = [phase.key for phase in read_phases([first, second]) if phase.considered]
    assert considered == ["quartz", "other solution"]


@pytest.mark.parametrize(("iron", "word"), [(0.4, "enstatite"), (1.6, "ferrosilite")])
def test_the_first_limb_that_fits_names_the_mineral(tmp_path, iron, word):
    dataset = site_tables.load(tmp_path, **PYROXENE, own=OWN)
    bulk = {"MgSiO3": 2 - iron, "FeSiO3": iron}
    assert dataset.equilibrate(bulk, GPA, 1200, only=["pyroxene"]).minerals == {"pyroxene": word}


def test_an_alternative_model_does_not_compete_although_its_gibbs_is_lower(tmp_path):
    other = ENDS.replace("pyroxene", "other").replace("-6.6", "-30")
    own = "phase,model,instead_of\nother,van_laar,Pyroxene\n"
    dataset = site_tables.load(tmp_path, **PYROXENE, other=other, own=own)
    assert dataset.phase_set.solution("other").instead_of == "pyroxene"
    assert set(dataset.equilibrate({"MgFeSi2O6": 1}, GPA, 1200).amounts) == {"pyroxene"}
