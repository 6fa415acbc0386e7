"""A project with two small Al2SiO5 fits, and a quick way to run Snakemake in it."""

import contextlib
import multiprocessing
import os
import resource
import shutil
import signal
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from lithotherm.core.resources import PROJECT

RULES = ("common", "ingest", "fit", "publish")
BOTH_FITS = "raw_data/measurements/kyanite_andalusite.csv"
JOINT_ONLY = "raw_data/measurements/sillimanite.csv"
PAIR = "results/systems/pair"
NEW_RUN = "My lab,kyanite = sillimanite,7.6,700,left\n"

# Starting Snakemake takes two seconds, so each run is forked from a process that has imported it.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    ["snakemake.cli", "lithotherm.workflow.checking", "lithotherm.workflow.rows"]
)


@dataclass
class Run:
    status: int
    output: str


def create(root):
    """Write the project, with only the rules that lead to the dataset."""
    import pandas as pd

    for folder in ("profiles", "workflow/profiles"):
        shutil.copytree(PROJECT / folder, root / folder)
    shutil.copytree(PROJECT / "raw_data/published/hp2011", root / "raw_data/phases")
    for folder in ("workflow/rules", "raw_data/measurements"):
        (root / folder).mkdir()
    for name in ("Snakefile", *(f"workflow/rules/{rule}.smk" for rule in RULES)):
        shutil.copyfile(PROJECT / name, root / name)

    runs = pd.read_csv(PROJECT / "raw_data/measurements/Al2SiO5/brackets.csv")
    runs = runs[["study", "reaction", "P_kbar", "T_C", "grew"]]
    paired = runs["reaction"] == "kyanite = andalusite"
    runs[paired].to_csv(root / BOTH_FITS, index=False)
    runs[~paired].to_csv(root / JOINT_ONLY, index=False)

    def fit(*phases):
        free = {phase: {"H0": {"free": True}} for phase in phases}
        return {
            "phase_files": ["raw_data/phases"],
            "phases": ["kyanite", *phases],
            "parameters": free,
        }

    config = {
        "errors": {"bracket": {"P_bar": 200, "T_K": 10, "model": 20}},
        "fits": {"joint": fit("andalusite", "sillimanite"), "pair": fit("andalusite")},
    }
    (root / "config.yaml").write_text(yaml.safe_dump(config))


def _snakemake(root, arguments, max_file_size):
    os.setsid()
    os.chdir(root)
    console = os.open(root / "console.txt", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    for stream in (1, 2):
        os.dup2(console, stream)
    if max_file_size:
        resource.setrlimit(resource.RLIMIT_FSIZE, (max_file_size, max_file_size))
    from snakemake.cli import main

    sys.argv = ["snakemake", *arguments]
    main()


def start(root, *arguments, cores=1, max_file_size=None):
    """Start Snakemake as the leader of a new process group."""
    options = [*arguments, *(["--cores", str(cores)] if cores else [])]
    process = _PROCESSES.Process(target=_snakemake, args=(root, options, max_file_size))
    process.start()
    return process


def kill(process):
    """Kill a run that `start` began, with its jobs."""
    if process.is_alive():
        process.kill()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.join()


def run(root, *arguments, **options):
    """Run Snakemake to its end."""
    process = start(root, *arguments, **options)
    process.join(900)  # only so that a hang cannot stop the suite
    kill(process)
    return Run(process.exitcode, (root / "console.txt").read_text())


def build(root, *arguments, **options):
    """Run Snakemake, which must succeed, and return the rules that it ran or would run."""
    result = run(root, *arguments, **options)
    assert result.status == 0, result.output
    words = [line.split() for line in result.output.splitlines()]
    return {w[1].rstrip(":") for w in words if w and w[0] in ("rule", "localrule")} - {"all"}


def contents(folder):
    """Return the bytes of each file in a folder."""
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def append(path, text):
    path.write_text(path.read_text() + text)
