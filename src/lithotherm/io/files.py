"""Write files and folders so that a failure leaves the last good ones whole."""

from __future__ import annotations

import ctypes
import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2  # see renameat2(2)


@contextmanager
def atomic_file(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` on success."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: str | Path) -> Iterator[Path]:
    """Yield an empty folder, which replaces `path` on success."""
    path = Path(path)
    draft, old = (path.with_name(f".{path.name}.{state}") for state in ("part", "old"))
    restore(old)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
        if not path.exists():
            draft.replace(path)
        elif not _exchange(draft, path):
            path.replace(old)
            draft.replace(path)
    finally:
        restore(old)
        shutil.rmtree(draft, ignore_errors=True)


def restore(old: Path) -> None:
    """Put back a folder `.<name>.old` whose replacement never arrived; else delete it."""
    path = old.with_name(old.stem.removeprefix("."))
    if old.exists() and not path.exists():
        old.replace(path)
    shutil.rmtree(old, ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. Return False where the system cannot, as on NFS or macOS."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    arguments = (_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)
    return rename is not None and rename(*arguments) == 0


def slug(text: str) -> str:
    """Return a safe file name for any text; different texts give different names."""
    if re.fullmatch(r"[a-z0-9][a-z0-9_]{0,59}", text):
        return text
    stem = re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60] or "x"
    return f"{stem}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def spreadsheet_safe(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table in which no text cell reads as a formula: such cells gain a leading `'`."""

    def quote(cell: object) -> object:
        risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
        return f"'{cell}" if risky else cell

    safe = table.rename(columns=quote)
    for name in safe.select_dtypes(include=["object", "string"]):
        safe[name] = safe[name].map(quote)
    return safe


def write_table(table: pd.DataFrame, path: str | Path, *, csv: bool = True) -> None:
    """Write `path`.parquet and, for people, the same table as `path`.csv at full precision."""
    with atomic_file(f"{path}.parquet") as draft:
        table.to_parquet(draft, index=False, compression="zstd")
    if csv:
        with atomic_file(f"{path}.csv") as draft:
            spreadsheet_safe(table).to_csv(draft, index=False, lineterminator="\n")
