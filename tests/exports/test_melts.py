"""The refitted melts, whose models only a TDB file holds."""

from pathlib import Path

import numpy as np
import pytest
from exports.checks import misses
from exports.readers import READERS

from lithotherm import exports
from lithotherm.calculations.melting.binary import binary_diagram
from lithotherm.core.constants import P_REF
from lithotherm.measurements.ingest import ingest
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def melts():
    config = load_config(ROOT / "config.yaml")
    return retrieve(config, "melts", ingest(config, ROOT), ROOT)


@pytest.mark.parametrize("name", ["burnman", "perplex", "supcrt", "tdb", "theriak", "thermocalc"])
def test_the_melts_are_read_within_1_joule_of_their_stated_error(melts, name, tmp_path):
    export = exports.export(melts, name, tmp_path)
    beyond = misses(export, READERS[name](tmp_path))
    assert "MgO liquid" in beyond
    assert {phase: miss for phase, miss in beyond.items() if not miss < 1} == {}


def test_a_tdb_file_holds_the_crystals_and_the_binary_liquids_exactly(melts, tmp_path):
    export, reader = exports.export(melts, "tdb", tmp_path), READERS["tdb"](tmp_path)
    liquid = melts.phase_set.solution("liquid")
    assert [key for key, entry in export.entries.items() if entry.error] == [liquid.key]
    for x in np.array([[0.3, 0.7, 0], [0.6, 0, 0.4], [0, 0.8, 0.2]]):
        theirs = reader.mixing("LIQUID", export.members(liquid), 5e9, 2500, x)
        assert theirs == pytest.approx(liquid.mixing_gibbs(5e9, 2500, x), abs=0.2)  # its R: 8.3145


def test_pycalphad_finds_the_invariant_points_of_magnesia_and_silica_within_1_kelvin(
    melts, tmp_path
):
    from pycalphad import equilibrium
    from pycalphad import variables as v

    exports.export(melts, "tdb", tmp_path)
    database = READERS["tdb"](tmp_path).database
    points = binary_diagram(melts, ["MgO", "SiO2"], P_REF, (1500, 2900)).invariants
    assert len(points) >= 5
    # Just below and above each point, midway between each two neighbours of its phases.
    T = sorted(point.T + step for point in points for step in (-1, 1))
    middles = {id(p): np.convolve(p.x, [0.5, 0.5], "valid") if p.x[1:] else p.x for p in points}
    x = sorted({float(np.clip(m, 1e-4, 1 - 1e-4)) for each in middles.values() for m in each})
    state = {v.P: P_REF, v.N: 1, v.T: T, v.X("SI"): x}
    found = equilibrium(database, ["MG", "SI"], list(database.phases), state)
    for point in points:
        near = found.sel(X_SI=list(middles[id(point)]), method="nearest")
        below, above = (
            [sorted(filter(None, row)) for row in near.sel(T=point.T + step).Phase.values[0, 0]]
            for step in (-1, 1)
        )
        assert below != above, point
        names = {name for assemblage in below + above for name in assemblage}
        assert names >= {phase.removesuffix(" 2").upper() for phase in point.phases}, point
