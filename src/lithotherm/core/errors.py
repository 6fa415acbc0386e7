"""The errors and warnings that users meet."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: its cause and remedy, and where it stands."""

    message: str
    file: str = ""
    line: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, [f"line {self.line}" if self.line else "", self.column]))
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """Bad input. It carries every fault found, and is shown without a traceback."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        found = [faults] if isinstance(faults, Fault) else list(dict.fromkeys(faults))
        self.faults = sorted(found, key=lambda fault: (fault.file, fault.line or 0))
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = []
        for file, group in groupby(self.faults, key=lambda fault: fault.file):
            faults = list(group)
            if file:
                lines.append(f"{file} has {len(faults)} problem{'s' * (len(faults) > 1)}:")
            lines += [f"{'  ' * bool(file)}{fault}" for fault in faults]
        return "\n".join(lines)


class UnknownPhaseError(InputError, KeyError):
    """Names that are no phases of the dataset. Each has a fault that begins with it, in quotes."""

    def concerns(self, name: str) -> bool:
        """Return whether this is one of the names that were not found."""
        return any(fault.message.startswith(f'"{name}"') for fault in self.faults)


class RangeWarning(UserWarning):
    """A phase was evaluated outside the range of its model."""


class SeveralRootsWarning(UserWarning):
    """A reaction has several equilibria at the given P or T; the lowest was returned."""


class UndeterminedWarning(UserWarning):
    """The result depends on parameters that no measurement fixes."""
