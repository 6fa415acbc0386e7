"""The T-x diagram of MgO-SiO2 at 1 bar, beside pycalphad's from our TDB file of the same fit."""

import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
from outcome import Outcome
from pycalphad import Database
from pycalphad import variables as v
from pycalphad.mapping import BinaryStrategy
from timing import best_time

from lithotherm import exports
from lithotherm.calculations.melting.binary import binary_diagram
from lithotherm.core.constants import P_REF
from lithotherm.core.resources import PROJECT
from lithotherm.measurements.ingest import ingest
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config

_SPAN = (1500, 2900)  # K


def compare() -> Iterator[Outcome]:
    config = load_config(PROJECT / "config.yaml")
    dataset = retrieve(config, "melts", ingest(config, PROJECT), PROJECT)
    with tempfile.TemporaryDirectory() as folder:
        exports.export(dataset, "tdb", folder)
        database = Database(str(Path(folder, "lithotherm.tdb")))
    ours, diagram = best_time(partial(binary_diagram, dataset, ["MgO", "SiO2"], P_REF, _SPAN))
    theirs, mapped = best_time(partial(_their_diagram, database))
    # Each point of three phases that either finds must be found by the other.
    found = np.array([point.T for point in diagram.invariants if len(point.phases) == 3])
    expected = np.array(
        [np.ravel(point.y)[0] for point in mapped.get_invariant_data(v.X("SI"), v.T)]
    )
    apart = np.abs(found[:, None] - expected)
    difference = max(apart.min(axis=0).max(), apart.min(axis=1).max())
    peer = f"pycalphad {version('pycalphad')}"
    yield Outcome("T-x diagram of MgO-SiO2", ours, peer, theirs, 3, difference, 0.5, "K")


def _their_diagram(database: Database) -> BinaryStrategy:
    """Do what `binplot` does, but for the drawing."""
    conditions = {v.X("SI"): (0, 1, 0.02), v.T: (*_SPAN, 20), v.P: P_REF, v.N: 1}
    strategy = BinaryStrategy(database, ["MG", "SI"], list(database.phases), conditions)
    strategy.do_map()
    return strategy
