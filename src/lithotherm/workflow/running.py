"""Run one job: `python -m lithotherm.stages NAME [OPTIONS] [--job FINGERPRINT LOG OUTPUT...]`.

With `--job`, which rules add, all output goes to the log, and the stamps among the outputs are
written once the stage has succeeded.
"""

import os
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

from lithotherm.core import plugins
from lithotherm.core.errors import InputError

_STAGES = "lithotherm.workflow.jobs"
# The order of a threaded sum depends on the number of cores, and so would the last digits.
_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR")


def main(arguments: list[str]) -> int:
    """Return the exit status: 0 for success, 2 for bad input and 1 for any other failure."""
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in _THREAD_COUNTS})
    os.environ.update(VECLIB_MAXIMUM_THREADS="1", MPLBACKEND="Agg")
    if not arguments or arguments[0] not in plugins.names(_STAGES):
        print(f"Name a stage: {', '.join(plugins.names(_STAGES))}.", file=sys.stderr)
        return 2
    if "--job" not in arguments:
        status, cause = _attempt(arguments, [])
        if status:
            print(cause, file=sys.stderr)
        return status
    split = arguments.index("--job")
    _, log, *outputs = arguments[split + 1 :]
    return _run_job(arguments[:split], Path(log), [Path(output) for output in outputs])


def _run_job(arguments: list[str], log: Path, outputs: list[Path]) -> int:
    from lithotherm.workflow import locks

    locks.start_job()
    console = os.dup(sys.stderr.fileno())
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    status, cause = _attempt(arguments, outputs)
    if status:
        os.write(console, f"\n{cause}\n(log: {log})\n\n".encode(errors="replace"))
    with suppress(OSError):  # the disk may be full
        ending = cause if status else f"Done in {time.process_time():.1f} s of CPU time."
        print(ending, flush=True)
    return status


def _attempt(arguments: list[str], outputs: list[Path]) -> tuple[int, str]:
    """Run a stage, and return its exit status and the cause of any failure."""
    import click

    from lithotherm.workflow import stamps

    name, *options = arguments
    try:
        command = plugins.module(_STAGES, name).command
        command.main(options, prog_name=f"python -m {_STAGES} {name}", standalone_mode=False)
        for output in outputs:
            if output.is_relative_to(stamps.STAMPS):
                stamps.write(output)
    except InputError as error:
        return 2, str(error)
    except click.ClickException as error:
        return error.exit_code, error.format_message()
    except Exception as error:
        with suppress(OSError):
            traceback.print_exc()
        return 1, f"{name} failed: {type(error).__name__}: {error}"
    return 0, ""
