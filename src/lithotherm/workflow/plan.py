"""The checked config, and the command line of each job."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from lithotherm.core.errors import InputError
from lithotherm.retrieval.settings import Config
from lithotherm.workflow import fingerprints, index, locks, stamps
from lithotherm.workflow.config import load_config

_INPUT_LOG = Path("logs/input.log")


@dataclass(frozen=True)
class Plan:
    """What the rules know of the project in the working folder."""

    config: Config
    table: index.Inputs  # of the table of all measurements
    fits: dict[str, index.Inputs]

    @classmethod
    def start(cls, *, main: bool, overrides: Mapping[str, object]) -> Plan:
        """Check the config and the tables, and exit with their faults if they have any.

        A cluster job reads the Snakefile too: it is not `main`, and trusts the run's checks.
        """
        try:
            if overrides:
                raise InputError("--config and --configfile are not read. Edit config.yaml.")
            if main:
                if not locks.STATE.exists():  # nothing says which code and settings made them
                    stamps.remove_all()
                locks.start_run()
                stamps.remove_void()
                _INPUT_LOG.unlink(missing_ok=True)
            config = load_config("config.yaml")
            return cls(config, *index.load(config, trust_cache=not main))
        except InputError as error:
            _stop(str(error), 2)
        except OSError as error:  # a full disk, or a folder that is not ours
            _stop(f"The run cannot start: {error}", 1)

    def command(self, stage: str, arguments: str, settings: Iterable[str] | None = None) -> str:
        """Return the shell command of a rule that runs jobs/`stage`.py.

        The command holds a fingerprint of the stage's code and of the sections of the config
        named in `settings` (all, by default), so that Snakemake reruns it when they change.
        """
        sections = None if settings is None else set(settings)
        fingerprint = fingerprints.of_values(
            fingerprints.of_code(f"workflow.jobs.{stage}"),
            self.config.model_dump(mode="json", include=sections),
        )
        return (
            f"{{PYTHON:q}} -m lithotherm.stages {stage} {arguments} "
            f"--job {fingerprint} {{log:q}} {{output:q}}"
        )


def _stop(cause: str, status: int) -> NoReturn:
    logged = ""
    with suppress(OSError):
        _INPUT_LOG.parent.mkdir(exist_ok=True)
        _INPUT_LOG.write_text(f"{cause}\n", "utf-8")
        logged = f" (log: {_INPUT_LOG})"
    print(f"{cause}\nNothing was built{logged}.", file=sys.stderr)
    sys.exit(status)
