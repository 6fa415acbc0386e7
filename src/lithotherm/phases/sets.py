"""A folder's `set.yaml`: the printed set that it extends, and the phases that it considers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from lithotherm.core import names, resources
from lithotherm.core.errors import Fault, InputError
from lithotherm.io import yaml_file
from lithotherm.io.settings import Settings
from lithotherm.io.tables import finding

SET_FILE = "set.yaml"


class PhaseFolder(Settings):
    extends: str | None = None
    considered: list[str] | None = Field(default=None, min_length=1)


@dataclass(frozen=True)
class Source:
    """A file or folder of phases, and what its `set.yaml` says."""

    path: Path
    settings: PhaseFolder
    document: yaml_file.Document

    @classmethod
    def of(cls, path: Path, root: str | Path | None) -> Source:
        if not (file := path / SET_FILE).is_file():
            return cls(path, PhaseFolder(), yaml_file.Document())
        faults: list[Fault] = []
        document = yaml_file.read_yaml(file, finding.label(file, root), faults)
        if faults:
            raise InputError(faults)
        return cls(path, document.validate(PhaseFolder), document)


def sources(paths: Iterable[str | Path], root: str | Path | None) -> list[Source]:
    """Return the paths in the order in which they are read, each after the set that it extends."""
    found = (source for path in paths for source in _after_its_base(Path(path), root, ()))
    unique: dict[Path, Source] = {}
    for source in found:
        unique.setdefault(source.path.resolve(), source)
    return list(unique.values())


def with_bases(*paths: str) -> list[str]:
    """Return the paths, and those of the sets that they extend, relative where they can be."""
    bases = {finding.label(source.path, ".") for source in sources(paths, ".")}
    return [*paths, *sorted(bases - {finding.label(Path(path), ".") for path in paths})]


def _after_its_base(path: Path, root: str | Path | None, met: tuple[Path, ...]) -> Iterator[Source]:
    source, met = Source.of(path, root), (*met, path.resolve())
    if (name := source.settings.extends) is not None:
        # A project's own copy of a printed set lies beside those that extend it.
        beside = path.resolve().parent
        homes = [resources.PRINTED_SETS, *[beside] * (beside.name == resources.PRINTED_SETS.name)]
        known = {names.key(p.name): p for home in homes for p in home.iterdir() if p.is_dir()}
        base = known.get(names.key(name))
        if base is None:
            message = f'"{name}" is not a printed set. Those are {", ".join(sorted(known))}.'
            raise InputError(source.document.fault(["extends"], message))
        if base.resolve() in met:
            raise InputError(source.document.fault(["extends"], f"{name} would extend itself."))
        yield from _after_its_base(base, root, met)
    yield source
