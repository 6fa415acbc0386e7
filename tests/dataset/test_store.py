"""Format 2 of a dataset's folder and of the phase files, which every later release must open."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import site_tables
from site_tables import printed

import lithotherm
from lithotherm.core.constants import GPA, R
from lithotherm.dataset import store

FOLDER = Path(__file__).parents[1] / "data/format_2"


@pytest.mark.parametrize("name", ["white2014", "green2016", "jennings2015"])
def test_a_set_of_solutions_is_loaded_as_it_was_saved(tmp_path, name):
    store.save(printed(name), tmp_path / "saved")
    saved, loaded = printed(name), lithotherm.load(tmp_path / "saved")
    pd.testing.assert_frame_equal(loaded.parameters, saved.parameters)
    assert "end_members" not in loaded.tables
    for before, after in zip(saved.phase_set, loaded.phase_set, strict=True):
        for field in ("name", "limits", "aliases", "considered", "source", "note"):
            assert getattr(after, field) == getattr(before, field)
    for key, before in saved.phase_set.solutions.items():
        after = loaded.phase_set.solutions[key]
        for field in ("components", "site_formulas", "end_notes", "limbs", "instead_of"):
            assert getattr(after, field) == getattr(before, field)
        recipes = [
            [[(parent.name, parent.order, n) for parent, n in end.parents] for end in one.ends]
            for one in (before, after)
        ]
        assert recipes[0] == recipes[1]
        state = GPA, 1000, before.sites.vertices().mean(axis=0)
        assert after.evaluate("gibbs", *state) == before.evaluate("gibbs", *state)


@pytest.mark.parametrize("part", ["dataset", "phases"])
def test_the_second_format_opens(part):
    dataset, P, T = lithotherm.load(FOLDER / part), GPA, 1000
    en, fs, fm = x = np.array([0.6, 0.7, -0.3])
    pure = [dataset[name].gibbs(P, T) for name in ("enstatite", "ferrosilite")]
    standard = [2 * pure[0], 2 * pure[1], sum(pure) - 6600]
    fractions = np.array([en + fm, fs, en, fs + fm])
    excess = 7000 * en * fs + 4000 * (en + fs) * fm
    expected = x @ standard + R * T * fractions @ np.log(fractions) + excess
    assert dataset["px"].gibbs(P, T, x) == pytest.approx(expected, abs=1e-6)
    assert list(dataset["px"].site_fractions(x).values()) == pytest.approx(fractions)
    spinel = dataset.phase_set.solution("spinel")
    assert spinel.ends[1].recipe == "spinel (disordered) + 1/2 fayalite - 1/2 forsterite"
    assert spinel.values["WV(spinel,hc)"] == pytest.approx(1e-7)
    considered = {phase.key for phase in dataset.phase_set if phase.considered}
    assert considered == {"quartz", "pyroxene solution", "spinel solution"}


def test_proportions_that_empty_a_site_below_zero_are_refused():
    with pytest.raises(lithotherm.InputError, match="Mg on M1 negative"):
        lithotherm.load(FOLDER / "dataset")["px"].gibbs(GPA, 1000, [0.3, 1.1, -0.4])


def rewritten(change):
    return lambda path: change(pd.read_parquet(path)).to_parquet(path)


DAMAGE = {
    "missing": Path.unlink,
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:200]),
    "a row lost": rewritten(lambda table: table[1:]),
    "a column lost": rewritten(lambda table: table.drop(columns="made_of")),
    "rows reordered": rewritten(lambda table: table[::-1]),
    "unknown parent": rewritten(lambda table: table.assign(made_of="unobtainium")),
    "no sites": rewritten(lambda table: table.assign(sites="")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_table_of_end_members_is_named(tmp_path, damage):
    folder = shutil.copytree(FOLDER / "dataset", tmp_path / "dataset")
    DAMAGE[damage](folder / "end_members.parquet")
    with pytest.raises(lithotherm.InputError, match=r"(?s)end_members\.parquet.*dataset again"):
        lithotherm.load(folder)


def test_the_table_is_missed_even_if_each_end_member_has_the_name_of_a_pure_phase(tmp_path):
    ends = "solution,end_member,sites\nolivine,forsterite,M: 2 Mg\nolivine,fayalite,M: 2 Fe\n"
    store.save(site_tables.load(tmp_path / "phases", ends=ends), tmp_path / "saved")
    (tmp_path / "saved/end_members.parquet").unlink()
    with pytest.raises(lithotherm.InputError, match=r"end_members\.parquet"):
        lithotherm.load(tmp_path / "saved")
