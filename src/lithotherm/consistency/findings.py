"""Findings: what a check has to say, in a sentence, and whether it is new."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd

from lithotherm.consistency.settings import Check, Consistency
from lithotherm.core.constants import GPA, ZERO_CELSIUS

KEY = ["check", "study", "subject", "detail"]  # a finding is the same in two builds if these are


@dataclass(frozen=True)
class Finding:
    """`sigma` is the size of the disagreement, or NaN if it has none. `detail` tells apart
    findings of one check on one study and subject."""

    check: Check
    text: str
    sigma: float = np.nan
    study: str = ""
    subject: str = ""
    detail: str = ""
    file: str = ""
    line: int = 0


@dataclass
class Outcome:
    """What some checks produced."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def __add__(self, other: Outcome) -> Outcome:
        return Outcome(self.tables | other.tables, self.findings + other.findings)


def table_of(findings: Iterable[Finding]) -> pd.DataFrame:
    columns = [entry.name for entry in fields(Finding)]
    return pd.DataFrame(map(asdict, findings), columns=columns).astype(
        {"sigma": float, "line": int}
    )


def ranked(found: pd.DataFrame, known: pd.DataFrame | None, settings: Consistency) -> pd.DataFrame:
    """Mark what is `new` beside the known findings and what `fails`; put those first.

    A known finding counts as new again once it has grown by half, and by the threshold.
    """
    known = table_of([]) if known is None else known
    before = found[KEY].join(known.assign(seen=True).groupby(KEY)[["sigma", "seen"]].max(), on=KEY)
    grown = found["sigma"] > np.maximum(1.5 * before["sigma"], before["sigma"] + settings.sigma)
    new = before["seen"].isna() | grown
    fails = found["check"].isin(settings.fail_on) | (
        new & found["check"].isin(settings.fail_on_new)
    )
    order = ["fails", "new", "sigma"]
    marked = found.assign(new=new, fails=fails)
    return marked.sort_values(order, ascending=False, kind="stable", ignore_index=True)


def place(P: float, T: float) -> str:
    """Return conditions as a petrologist would say them."""
    if P < 5e7:
        pressure = f"{P / 1e5:.4g} bar"
    else:
        pressure = f"{P / 1e8:.4g} kbar" if P < 5 * GPA else f"{P / GPA:.4g} GPa"
    return f"{pressure} and {T - ZERO_CELSIUS:.0f} °C"


def amount(value: float, unit: str) -> str:
    """Return the size of an SI value in the unit that people use."""
    scale, name = {
        "J/mol": (1e-3, "kJ/mol"),
        "m3/mol": (1e6, "cm³/mol"),
        "Pa": (1e-9, "GPa"),
        "1": (1, ""),
    }.get(unit, (1, unit))
    return f"{float(f'{abs(value) * scale:.3g}'):g} {name}".strip()


def describe(row: Any) -> str:
    """Return a phrase that names a measurement, such as "the run of X on a = b at ..."."""
    what = "run" if row.one_sided else row.kind.replace("_", " ")
    what = "equilibrium point" if what == "bracket" else what
    return f"the {what} of {row.study} on {row.subject} at {place(row.P, row.T)}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: Iterable[str], most: int = 4) -> str:
    """Return "a, b and c", cut short with "and n more"."""
    items = list(dict.fromkeys(names))
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
