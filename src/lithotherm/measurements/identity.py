"""What makes two rows the same run: their ids, and the exclusion of repeats."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from lithotherm.core import names
from lithotherm.measurements.kinds.base import Column, Kind
from lithotherm.measurements.studies import split_pool
from lithotherm.phases import equation

_OTHER_SIDE = {"left": "right", "right": "left"}


def contents(rows: Mapping[str, np.ndarray], kind: Kind, columns: Sequence[Column]) -> list[str]:
    """Return what each row measured, as text that no unit, order, direction or scale alters."""
    reaction = next((c.name for c in columns if c.type == "reaction"), None)
    canonical = cache(lambda text: equation.canonical_form(text) if text else ("", 1.0))
    forms = [canonical(text) for text in (rows[reaction] if reaction else [""] * len(rows["line"]))]

    def describe(column: Column, cell: str | float, form: tuple[str, float]) -> str:
        if not isinstance(cell, str):
            value = cell / form[1] if column.name == kind.value else cell
            return "" if math.isnan(value) else f"{column.name}={value + 0.0:.9g}|"
        if column.name == reaction:
            cell = form[0]
        elif column.type == "assemblage":
            cell = " + ".join(sorted(cell.split(" + ")))
        elif form[1] < 0:
            cell = _OTHER_SIDE.get(cell, cell)
        return f"{column.name}={cell}|" if cell else ""

    parts = [
        [
            describe(column, cell, form)
            for cell, form in zip(rows[column.name].tolist(), forms, strict=True)
        ]
        for column in sorted(columns, key=lambda column: column.name)
        if column.name in rows
    ]
    return ["".join(row) for row in zip(*parts, strict=True)]


def ids(table: pd.DataFrame) -> list[str]:
    """Return a hash of each row's kind, study, run and content; repeats gain -2, -3 and so on.

    Errors, notes and exclusions do not enter it, nor does the row's place.
    """
    seen: Counter[str] = Counter()
    found = []
    for parts in zip(*(table[name] for name in ("kind", "study", "run", "content")), strict=True):
        digest = hashlib.sha256("\n".join(parts).encode()).hexdigest()[:12]
        seen[digest] += 1
        found.append(digest if seen[digest] == 1 else f"{digest}-{seen[digest]}")
    return found


def exclude_repeats(table: pd.DataFrame) -> list[str]:
    """Return the column `exclude`, with a reason for each row that repeats another.

    A repeat has the content of another row of the same study, or of a pool that shares a study
    with it. Rows with different `run` labels are replicates, and all of them count.
    """
    reasons = list(table["exclude"])
    rows = list(table[["kind", "content", "study", "run", "file", "line"]].itertuples(index=False))
    members = cache(lambda study: [names.key(name) for name in split_pool(study)])
    kept: dict[tuple[str, str, str], dict[str, int]] = defaultdict(dict)
    # Labelled rows go first, so that of a labelled and an unlabelled copy the first is kept.
    for at in sorted(range(len(rows)), key=lambda at: not rows[at].run):
        row = rows[at]
        if reasons[at]:
            continue
        groups = [kept[row.kind, row.content, study] for study in members(row.study)]
        first = next((rows[runs[row.run]] for runs in groups if row.run in runs), None)
        if first is None:
            for runs in groups:
                runs[row.run] = at
                runs.setdefault("", at)
        else:
            reasons[at] = (
                f"It repeats line {first.line} of {first.file}. "
                "If it is a replicate, give each its own label in the column run."
            )
    return reasons
