"""Run the user's MAGEMin on a file of points, and read what it writes. Checked with 2.0.1."""

import os
import re
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithotherm.core.constants import Array, BoolArray
from lithotherm.core.errors import InputError

_OXIDES = ("SiO2", "Al2O3", "CaO", "MgO", "FeO", "K2O", "Na2O", "TiO2", "O", "MnO", "H2O")
_KBAR, _ZERO_CELSIUS = 1e8, 273.15
_FIRST_FAILURE = 3  # a lower status is a success
_RESULTS = "output/_pseudosection_output.txt"
_WAY_OUT = "Name the program itself, as in make bench MAGEMIN=/path/to/MAGEMin, or leave it out."


@dataclass(frozen=True)
class Program:
    path: Path
    name: str  # with its version


@dataclass(frozen=True)
class Run:
    seconds: float  # the CPU time of the whole process
    point_seconds: Array  # of each point, by its own CPU clock
    gibbs: Array  # J per mole of oxides
    converged: BoolArray
    has_melt: BoolArray


def find(given: str) -> Program:
    """Return the program at this path, once it has said that it is MAGEMin."""
    found = shutil.which(os.fspath(Path(given).expanduser().absolute()))
    if found is None:
        raise InputError(f'"{given}" is not an executable file. {_WAY_OUT}')
    with tempfile.TemporaryDirectory() as folder:
        said = _call(Path(found), ["--version"], folder, timeout=30)
    if not (version := re.search(r"MAGEMin\s+(\d[\w.]*)", said)):
        raise InputError(f'"{given}" does not answer --version as MAGEMin does. {_WAY_OUT}')
    return Program(Path(found), f"MAGEMin {version[1]}")


def run(
    program: Program, flags: Sequence[str], bulk: Mapping[str, float], P: Array, T: Array
) -> Run:
    """Solve all points in one process. The bulk has just the oxides of the flags' database."""
    moles = [bulk[oxide] for oxide in _OXIDES if oxide in bulk]
    # The leading 0 asks for a global minimum, from no guess.
    rows = [[0, p / _KBAR, t - _ZERO_CELSIUS, *moles] for p, t in zip(P, T, strict=True)]
    flags = [*flags, "--File=points.txt", f"--n_points={len(rows)}", "--sys_in=mol", "--Verb=0"]
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "points.txt"), rows, fmt="%.12g")
        start = _time_of_children()
        printed = _call(program.path, flags, folder)
        seconds = _time_of_children() - start
        results = Path(folder, _RESULTS)
        written = results.read_text() if results.is_file() else ""

    # A point's line has its number, status, P, T and G in kJ; a line for each phase follows.
    points = re.findall(r"^\d+ (\d+) \S+ \S+ (\S+) .*\n((?:[A-Za-z].*\n)*)", written, re.MULTILINE)
    milliseconds = re.findall(r"iterations, ([\d.]+) ms", printed)
    if not len(points) == len(milliseconds) == len(rows):
        raise InputError(
            f"Of {len(rows)} points, {program.name} gave {len(points)} results and "
            f"{len(milliseconds)} times that could be read. The benchmark reads what 2.0.1 writes."
        )
    status, gibbs, phases = zip(*points, strict=True)
    return Run(
        seconds,
        np.array(milliseconds, dtype=float) / 1000,
        np.array(gibbs, dtype=float) * 1000,
        np.array(status, dtype=int) < _FIRST_FAILURE,
        np.array([bool(re.search("^liq", lines, re.MULTILINE)) for lines in phases]),
    )


def _call(path: Path, flags: Sequence[str], folder: str, timeout: float | None = None) -> str:
    try:
        done = subprocess.run(
            [path, *flags],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f'"{path}" could not be run: {error}. {_WAY_OUT}') from error
    if done.returncode:
        failure = f'"{path} {" ".join(flags)}" ended with status {done.returncode}.'
        raise InputError(f"{failure} {_WAY_OUT}\n{done.stderr[-500:]}".strip())
    return done.stdout


def _time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
