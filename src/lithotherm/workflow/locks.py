"""Locks that the system releases when their process dies, so that none is ever stale."""

import errno
import fcntl
import os
import sys
from pathlib import Path

from lithotherm.core.errors import InputError

STATE = Path(".snakemake/lithotherm")


def start_run() -> None:
    """Refuse a second run in this folder, and wait for any jobs that outlived a killed run."""
    if not _lock(_open("run"), fcntl.LOCK_EX | fcntl.LOCK_NB):
        raise InputError("Another build is running in this folder. Wait for it, or stop it.")
    jobs = _open("jobs")
    if not _lock(jobs, fcntl.LOCK_EX | fcntl.LOCK_NB):
        print("Waiting for the jobs of an earlier run to end.", file=sys.stderr)
        _lock(jobs, fcntl.LOCK_EX)
    os.close(jobs)


def start_job() -> None:
    """Show, for as long as this process lives, that a job is running."""
    _lock(_open("jobs"), fcntl.LOCK_SH)


def _open(name: str) -> int:
    STATE.mkdir(parents=True, exist_ok=True)
    return os.open(STATE / f"{name}.lock", os.O_RDWR | os.O_CREAT, 0o666)


def _lock(descriptor: int, mode: int) -> bool:
    """Return False if another process holds the lock."""
    try:
        fcntl.flock(descriptor, mode)
    except BlockingIOError:
        return False
    except OSError as error:  # some cluster file systems have no locks
        if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
            raise
    return True
