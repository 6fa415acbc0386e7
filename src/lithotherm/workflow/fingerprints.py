"""Short hashes of code, settings and files. A job reruns when one of its own changes."""

import hashlib
import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*(?:from|import) lithotherm\b([\w.]*)(?: import (\([^)]*\)|.*))?", re.M)


def files_in(*paths: str | Path) -> list[str]:
    """Return these files and those in these folders, less hidden ones and editors' locks."""
    found = (f for p in map(Path, paths) for f in (p.rglob("*") if p.is_dir() else [p]))
    return sorted({str(f) for f in found if f.is_file() and not f.name.startswith((".", "~$"))})


def of_values(*values: object) -> str:
    """Return the fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12]


def of_files(paths: Iterable[str | Path]) -> str:
    """Return the fingerprint of files' contents."""
    digests = []
    for path in map(Path, paths):
        with path.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return of_values(digests)


def of_code(module: str) -> str:
    """Return the fingerprint of a module, such as "workflow.plan", and all that it can import."""
    reached: set[Path] = set()
    pending = [_unit(module.split("."))]
    while pending:
        unit = pending.pop()
        if unit not in reached:
            reached.add(unit)
            pending += _scan(unit)[1]
    return of_values([_scan(unit)[0] for unit in sorted(reached)])


@cache
def _scan(unit: Path) -> tuple[str, frozenset[Path]]:
    """Return the fingerprint of a module or subpackage, and the others that it imports."""
    paths = [Path(name) for name in files_in(unit) if "__pycache__" not in name]
    code = "\n".join(path.read_text("utf-8") for path in paths if path.suffix == ".py")
    imported = {
        _unit(f"{module}.{name}".strip(".").split("."))
        for module, names in _IMPORT.findall(code)
        for name in re.findall(r"\w+", names) or [""]
    }
    return of_files(paths), frozenset(imported)


def _unit(parts: list[str]) -> Path:
    """Return the subpackage of a dotted name, or the module if it stands alone, as do the
    workflow's own modules, its jobs and the packages' settings."""
    alone = parts[0] == "workflow" or parts[1:2] == ["settings"]
    path = _PACKAGE.joinpath(*parts[: 3 if parts[:2] == ["workflow", "jobs"] else 1 + alone])
    if parts[0] and path.is_dir():
        return path
    module = path.with_suffix(".py")
    return module if parts[0] and module.is_file() else _PACKAGE / "__init__.py"
