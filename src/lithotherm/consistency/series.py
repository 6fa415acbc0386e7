"""Systematic errors within a series: residuals that keep one sign, or that step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lithotherm.consistency.findings import Finding, Outcome
from lithotherm.core.constants import GPA, Array
from lithotherm.measurements import kinds

_LEAST_POINTS = 5
_WINDOWS = (5, 12, 36)  # points on each side of a step
_LEAST_SCATTER = 0.1  # in sigma: a smoothed table has next to none
_SEARCH_PENALTY = 1.5  # added to the threshold, because every range and break is tried


@dataclass(frozen=True)
class _Stretch:
    """Points `start` up to `end` lie `offset` sigma above the fit, or the trend beside them."""

    shape: str
    start: int
    end: int
    offset: float
    sigma: float
    edge: int = 0


def systematic_errors(residuals: pd.DataFrame, threshold: float) -> Outcome:
    """Search every series of one property of one phase, along T and along P."""
    rows = residuals[residuals["used"]]
    rows = rows[rows["kind"].map(lambda name: kinds.get(name).quantity).notna()]
    table, findings = [], []
    for (study, kind, subject), series in rows.groupby(["study", "kind", "subject"]):
        for axis, other, least in (("T", "P", 50.0), ("P", "T", 0.5 * GPA)):
            if len(series) < _LEAST_POINTS or np.ptp(series[axis]) < least:
                continue
            ordered = series.sort_values([axis, other], kind="stable")
            x, z = ordered[axis].to_numpy(), -ordered["z_offset"].to_numpy()
            percent = 100 * (ordered["sigma"] / ordered["value"].abs()).to_numpy()
            # Where both vary, a step in one may be a change of the other.
            alone = np.ptp(series[other]) < (0.1 * GPA if other == "P" else 20)
            found = [*_one_sign(z), *(_steps(x, z) if alone else ())]
            for part in (s for s in found if s.sigma > threshold + _SEARCH_PENALTY):
                size = part.offset * np.median(percent[part.start : part.end])
                span, count = (x[part.start], x[part.end - 1]), part.end - part.start
                table.append(
                    (study, kind, subject, part.shape, axis, *span, count, size, part.sigma)
                )
                text = _text(study, kind, subject, part, axis, x, size)
                detail = (
                    f"{kind} {part.shape} {axis} {x[part.edge]:g}" if part.edge else kind + axis
                )
                first = ordered.iloc[part.start]
                where = first["file"], int(first["line"])
                findings.append(Finding("series", text, part.sigma, study, subject, detail, *where))
    columns = [
        "study",
        "kind",
        "subject",
        "shape",
        "along",
        "from",
        "to",
        "rows",
        "percent",
        "sigma",
    ]
    return Outcome({"systematic": pd.DataFrame(table, columns=columns)}, findings)


def _one_sign(z: Array) -> Iterator[_Stretch]:
    """Yield the weightiest unbroken run of one sign."""
    edges = np.r_[0, np.flatnonzero(np.diff(np.sign(z))) + 1, len(z)]
    runs = [
        _Stretch("one sign", a, b, z[a:b].mean(), abs(z[a:b].sum()) / np.sqrt(b - a))
        for a, b in zip(edges[:-1], edges[1:], strict=True)
        if b - a >= _LEAST_POINTS
    ]
    if runs:
        yield max(runs, key=lambda run: run.sigma)


def _steps(x: Array, z: Array) -> Iterator[_Stretch]:
    """Yield each break at which the residuals jump by far more than their own scatter.

    A smooth model and an offset absorb most of a bias that covers part of a series, but not its
    edge, which is fitted on top of a parabola. Either side may be at fault; the shorter is named.
    """
    scatter = max(1.48 * np.median(np.abs(np.diff(z, 2))) / np.sqrt(6), _LEAST_SCATTER)
    found = []
    for edge in (np.flatnonzero(np.diff(x) > 0) + 1).tolist():
        for width in _WINDOWS if min(edge, len(x) - edge) >= 3 else ():
            near = slice(max(edge - width, 0), edge + width)
            along = (x[near] - x[edge]) / np.ptp(x[near])
            design = np.stack([np.ones(len(along)), along, along >= 0, along**2], axis=1)
            inverse = np.linalg.pinv(design.T @ design)
            terms = inverse @ design.T @ z[near]
            left_over = np.sqrt(((z[near] - design @ terms) ** 2).sum() / max(len(along) - 4, 1))
            found.append(
                (abs(terms[2]) / (max(scatter, left_over) * inverse[2, 2] ** 0.5), edge, terms[2])
            )
    taken: list[int] = []
    for sigma, edge, jump in sorted(found, reverse=True):
        if all(abs(edge - other) > _WINDOWS[0] for other in taken):
            taken.append(edge)
            if 2 * edge <= len(x):
                yield _Stretch("step", 0, edge, -jump, sigma, edge)
            else:
                yield _Stretch("step", edge, len(x), jump, sigma, edge)


def _text(
    study: str, kind: str, subject: str, part: _Stretch, axis: str, x: Array, percent: float
) -> str:
    def at(value: float) -> str:
        return f"{value:.0f} K" if axis == "T" else f"{value / GPA:.3g} GPa"

    against = "the fit, all on one side" if part.shape == "one sign" else "the trend of the rest"
    text = (
        f"From {at(x[part.start])} to {at(x[part.end - 1])}, the {part.end - part.start} values of "
        f"{kind.replace('_', ' ')} of {subject} by {study} lie {abs(percent):.2g} % "
        f"{'above' if percent > 0 else 'below'} {against} ({part.sigma:.1f} σ)."
    )
    if part.edge:
        return f"{text} The series steps between {at(x[part.edge - 1])} and {at(x[part.edge])}."
    return f"{text} Either the series is biased there, or the model cannot follow it."
