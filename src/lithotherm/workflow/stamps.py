"""Stamps: the files that rules declare in place of their results.

Snakemake deletes a job's outputs before it starts and after it fails. So a rule declares only a
stamp, and its job replaces the result in one step once all of it is written. A stamp lists the
result's files, and is void when one of them is gone.
"""

import shutil
import time
from pathlib import Path

from lithotherm.io import files

RESULTS = Path("results")
STAMPS = RESULTS / ".done"
_SUFFIX = ".done"


def done(result: str) -> str:
    """Return the stamp of a file or folder under results/; wildcards pass through."""
    return f"{STAMPS / Path(result).relative_to(RESULTS)}{_SUFFIX}"


def write(stamp: Path) -> None:
    """Record that the result behind a stamp is complete."""
    result = RESULTS / stamp.relative_to(STAMPS).with_suffix("")
    if not result.exists():
        raise FileNotFoundError(f"The job ended without writing {result}.")
    # The time makes each stamp differ from the last, for Snakemake may compare their contents.
    lines = [time.time_ns(), result, *sorted(result.rglob("*"))]
    with files.atomic_file(stamp) as draft:
        draft.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def remove_void() -> None:
    """Remove the stamps of results that were deleted, in whole or in part."""
    for old in list(RESULTS.rglob(".*.old")):  # a job was killed as it replaced its folder
        files.restore(old)
    for stamp in STAMPS.rglob(f"[!.]*{_SUFFIX}"):
        listed = stamp.read_text("utf-8").splitlines()[1:]
        if not listed or not all(Path(name).exists() for name in listed):
            stamp.unlink()


def remove_all() -> None:
    """Remove every stamp, so that every job runs again."""
    shutil.rmtree(STAMPS, ignore_errors=True)


def remove_drafts() -> None:
    """Remove what killed jobs left half-written."""
    for draft in list(RESULTS.rglob(".*.part*")):
        if draft.is_dir():
            shutil.rmtree(draft)
        else:
            draft.unlink(missing_ok=True)
