"""The outcome of one comparison, and the tables that are printed."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    """Times are in seconds. The answers agree if `difference` is within `tolerance`."""

    work: str
    ours: float
    peer: str
    theirs: float
    target: float | None  # of theirs / ours
    difference: float | None  # None where the peer was not run
    tolerance: float | None  # None where the two do not solve quite the same problem
    unit: str
    note: str = ""  # printed under the table
    converged: bool = True

    @property
    def agrees(self) -> bool:
        if self.difference is None or self.tolerance is None:
            return True
        return bool(self.difference <= self.tolerance)

    def cells(self) -> dict[str, str]:
        ratio = self.theirs / self.ours
        target = f"{self.target:g}" + ", MISSED" * (ratio < self.target) if self.target else ""
        remark = ", not checked" if self.tolerance is None else ", DISAGREES" * (not self.agrees)
        found = "not compared" if self.difference is None else f"{self.difference:.2g} {self.unit}"
        return {
            "Work": self.work,
            "Ours": duration(self.ours),
            "Peer": self.peer,
            "Theirs": duration(self.theirs),
            "Ratio": f"{ratio:.1f}",
            "Target": target,
            "Largest difference": found + remark + ", NOT CONVERGED" * (not self.converged),
        }


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def against_budget(seconds: float, budget: float) -> str:
    return f"{duration(seconds)} (budget {duration(budget)}{', MISSED' * (seconds > budget)})"


def markdown(rows: Sequence[dict[str, str]]) -> str:
    """Return a table whose columns line up."""
    widths = {name: max(len(name), *(len(row[name]) for row in rows)) for name in rows[0]}
    heading = [{name: name for name in widths}, {name: "-" * n for name, n in widths.items()}]
    lines = (
        " | ".join(row[name].ljust(n) for name, n in widths.items()) for row in [*heading, *rows]
    )
    return "\n".join(f"| {line} |" for line in lines)
