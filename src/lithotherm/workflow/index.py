"""Which files and rows each fit uses, cached so that an unchanged project reads no table."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from lithotherm.io import files
from lithotherm.retrieval.settings import JOINT, Config
from lithotherm.workflow import fingerprints, locks

_CACHE = locks.STATE / "index.json"


@dataclass(frozen=True)
class Inputs:
    """The files behind a job, and a fingerprint of what it takes from them and the config."""

    files: list[str]
    fingerprint: str


def rows_of(system: str) -> str:
    """Return the Parquet file that holds the measurements which concern a system."""
    return f"{locks.STATE}/rows/{system}.parquet"


def load(config: Config, *, trust_cache: bool) -> tuple[Inputs, dict[str, Inputs]]:
    """Return the inputs of the table of all measurements, and those of each fit."""
    key = "" if trust_cache else _key(config)
    before: dict[str, Inputs] = {}
    with suppress(OSError, ValueError, KeyError, TypeError):
        cached = json.loads(_CACHE.read_text("utf-8"))
        before = {
            name: Inputs(**fit)
            for name, fit in cached["fits"].items()
            if name == JOINT or Path(rows_of(name)).exists()
        }
        if before.keys() == config.fits.keys() and (trust_cache or cached["key"] == key):
            return Inputs(**cached["table"]), before

    from lithotherm.workflow import checking, rows  # slow, so only when a file has changed

    table = checking.check_project(config)
    _CACHE.unlink(missing_ok=True)  # it must never describe rows other than those on disk
    fits = {}
    for name in config.fits:
        own = rows.concerning(config, name, table)
        fits[name] = Inputs(*rows.of_fit(config, name, own))
        if name != JOINT and fits[name] != before.get(name):
            with files.atomic_file(rows_of(name)) as draft:
                own.to_parquet(draft, index=False)
    whole = Inputs(rows.files_of(table), rows.fingerprint(table))
    record = {"key": key, "table": asdict(whole), "fits": {n: asdict(f) for n, f in fits.items()}}
    with files.atomic_file(_CACHE) as draft:
        draft.write_text(json.dumps(record), "utf-8")
    return whole, fits


def _key(config: Config) -> str:
    phase_files = [path for fit in config.fits.values() for path in fit.phase_files]
    paths = fingerprints.files_in("raw_data", *phase_files)
    return fingerprints.of_values(
        paths,
        fingerprints.of_files(paths),
        config.model_dump(mode="json"),
        fingerprints.of_code("workflow.index"),
    )
