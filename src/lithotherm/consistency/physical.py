"""Physical sense: positive properties, and polymorphs that stay unstable once they are."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.consistency.findings import Finding, Outcome, place
from lithotherm.core.constants import P_REF, Array
from lithotherm.dataset import Dataset
from lithotherm.phases import Phase
from lithotherm.phases.phase import polymorphs

_POSITIVE = {"volume": "volume", "heat_capacity": "heat capacity", "bulk_modulus": "bulk modulus"}


def physical_sense(dataset: Dataset) -> Outcome:
    """Check every pure phase over its whole stated range, and list runs that lie outside it."""
    solids = [p for p in dataset.determined_phases().pure.values() if not p.model.is_fluid]
    findings = [finding for phase in solids for finding in _not_positive(phase)]
    findings += [finding for group in polymorphs(solids) for finding in _stable_again(group)]
    if not dataset.metadata.get("converged", True):
        findings.append(Finding("unconverged", f"The fit {dataset.name} did not converge."))
    rows = dataset.residuals
    outside = rows[rows["extrapolated"]].groupby(["study", "subject"]).size()
    return Outcome({"extrapolated": pd.DataFrame({"rows": outside}).reset_index()}, findings)


def _grid(phases: list[Phase], points: int) -> tuple[Array, Array]:
    limits = [phase.limits for phase in phases]
    P = P_REF + (max(r.P_max for r in limits) - P_REF) * np.linspace(0, 1, points) ** 2
    T = np.linspace(max(min(r.T_min for r in limits), 50), max(r.T_max for r in limits), points)
    pressure, temperature = np.meshgrid(P, T)
    return pressure, temperature


def _not_positive(phase: Phase) -> Iterator[Finding]:
    P, T = _grid([phase], 15)
    for quantity, words in _POSITIVE.items():
        bad = ~(phase.evaluate(quantity, P, T) > 0)
        if bad.any():
            text = (
                f"The {words} of {phase.name} is not positive at {place(P[bad][0], T[bad][0])}, "
                f"which is inside its stated range of {phase.limits}."
            )
            yield Finding("unphysical", text, subject=phase.name, detail=quantity)


def _stable_again(group: list[Phase]) -> list[Finding]:
    """Find a polymorph that gives way to another and then returns, along an isobar or isotherm."""
    P, T = _grid(group, 60)
    inside = np.array([phase.limits.contains(P, T) for phase in group])
    gibbs = np.array([phase.evaluate("gibbs", P, T) / phase.atoms for phase in group])
    stable = np.where(inside & np.isfinite(gibbs), gibbs, np.inf).argmin(axis=0)
    found: dict[str, Finding] = {}
    for change, axis in (("pressure rises", 0), ("temperature rises", 1)):
        for line in range(len(stable)):
            path = np.s_[line, :] if axis == 0 else np.s_[:, line]
            sequence, valid = stable[path], inside[:, *path]
            starts = np.flatnonzero(np.r_[True, np.diff(sequence) != 0])
            for n, start in enumerate(starts[2:], start=2):
                phase, last = sequence[start], sequence[start - 1]
                # A phase that returns only because its rival's range has ended is not at fault.
                if phase in sequence[starts[: n - 1]] and valid[last, start]:
                    where = place(P[path][start], T[path][start])
                    text = (
                        f"As {change}, {group[phase].name} gives way to {group[last].name} and "
                        f"turns stable again at {where}."
                    )
                    name = group[phase].name
                    found.setdefault(name, Finding("polymorph", text, subject=name))
    return list(found.values())
