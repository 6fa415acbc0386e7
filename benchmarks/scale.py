"""Time and memory of the joint fit at ten times its measurements, and at ten times its phases."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import replicas

from lithotherm.core.resources import PROJECT
from lithotherm.measurements.ingest import ingest
from lithotherm.retrieval.methods.statistical import dataset_at
from lithotherm.retrieval.optimiser import maximise
from lithotherm.retrieval.problem import Problem
from lithotherm.retrieval.settings import JOINT
from lithotherm.workflow.config import load_config

_COPIES = 10


def measure() -> Iterator[dict[str, str]]:
    """Yield a row of the table for each project."""
    config = load_config(PROJECT / "config.yaml")
    used = Problem(config, JOINT, ingest(config, PROJECT), PROJECT).used
    pure = used[~used["kind"].isin(replicas.NOT_FOR_COPIED_PHASES)]
    for case, rows, copies, new_phases in (
        ("all fitted rows", used, 1, False),
        (f"{_COPIES} times the rows", used, _COPIES, False),
        ("rows of pure phases", pure, 1, False),
        (f"{_COPIES} times those and the phases", pure, _COPIES, True),
    ):
        # A new process for each, so that the peak of memory is its own.
        fresh = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        with tempfile.TemporaryDirectory() as folder, fresh:
            replicas.write_project(Path(folder), rows, copies, new_phases)
            yield {"Project": case, **fresh.submit(_fit, Path(folder)).result()}


def _fit(root: Path) -> dict[str, str]:
    config = load_config(root / "config.yaml")
    clock = [time.process_time()]
    measurements = ingest(config, root)
    clock.append(time.process_time())
    problem = Problem(config, JOINT, measurements, root)
    optimum = maximise(problem)
    clock.append(time.process_time())
    dataset = dataset_at(problem, optimum)
    clock.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    stages = zip(("Ingest", "Fit", "Covariance"), np.diff(clock), strict=True)
    return {
        "Rows": str(len(problem.used)),
        "Phases": str(len(dataset.phases)),
        "Parameters": str(len(problem.free)),
        **{stage: f"{seconds:.1f} s" for stage, seconds in stages},
        "Peak memory": f"{peak:.0f} MB",
        "Converged": "yes" if dataset.metadata["converged"] else "no",
    }
