"""What the kinds share whose observations are sums over the parts of a melting reaction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lithotherm.core.constants import Array, IntArray
from lithotherm.measurements import analyses
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import Phase, PhaseSet, Solution, equation
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver.melting import LIQUID, Part, crystal_of, melt_of

MELT = f"{LIQUID} solution"


@dataclass(frozen=True)
class Sum:
    """One observation for each of the rows `at`; `shifts` are the errors of x, by part."""

    at: IntArray
    parts: Sequence[Part]
    shifts: dict[int, list[Array]] = field(default_factory=dict)
    one_sided: bool = False
    gain: Array | float = 1.0  # by which the sum magnifies an error of the model in G


class MeltKind(base.Kind):
    """A kind that sets crystals against the melt."""

    def unsuited(self, rows: pd.DataFrame, phases: PhaseSet) -> list[str]:
        return [analyses.unsuited(melt_of(phases))] * len(rows)


def observe(
    rows: pd.DataFrame, sums: Sequence[Sum], quantity: str, errors: ErrorModel
) -> tuple[Observations, pd.DataFrame]:
    """Return the sums as observations in J/mol, and the row of each."""
    repeated = rows.iloc[np.concatenate([np.zeros(0, int), *(one.at for one in sums)])]
    observations, start = Observations.of(repeated, errors, "J/mol"), 0
    for one in sums:
        here = np.arange(start, start := start + len(one.at))
        observations.one_sided[here] = one.one_sided
        observations.error[here] *= one.gain
        for number, part in enumerate(one.parts):
            for end, moles in zip(part.phase.ends, part.moles.T, strict=True):
                if (used := moles != 0).any():
                    observations.add_end_member(end, quantity, here[used], moles[used])
            if isinstance(part.phase, Solution):
                shifts = one.shifts.get(number, ())
                observations.add_mixing(part.phase, quantity, here, part.moles, part.x, shifts)
    return observations, repeated


def conditions(rows: pd.DataFrame, at: IntArray) -> tuple[Array, Array]:
    """Return P and T of some rows."""
    return rows["P"].to_numpy(float)[at], rows["T"].to_numpy(float)[at]


def crystal_names(assemblage: str) -> list[str]:
    """Return the names in "a + b" or "a = b", less the melt."""
    return [name for name in equation.assemblage(assemblage.replace("=", "+")) if name != LIQUID]


def needed(assemblage: str) -> str:
    """Return the keys of an assemblage's phases and of the melt."""
    return "; ".join([*crystal_names(assemblage), MELT])


def crystals(assemblage: str, phases: PhaseSet) -> list[Phase | Solution] | None:
    """Return the crystals of an assemblage, or None if the melt cannot make one of them."""
    found = [crystal_of(name, phases) for name in crystal_names(assemblage)]
    soluble = all(np.isfinite(in_components_of(one, melt_of(phases))).all() for one in found)
    return found if soluble else None


def problems(assemblage: str, phases: PhaseSet, analysed: bool = False) -> Iterator[str]:
    """Yield what keeps these crystals from being set against the melt."""
    if LIQUID not in phases.solutions:
        yield f'No phase file has a solution named "{LIQUID}". Add one, or exclude the row.'
        return
    melt, found = melt_of(phases), crystals(assemblage, phases)
    if found is None:
        yield f"The melt ({', '.join(melt.components)}) cannot make {assemblage}. Exclude the row."
    elif found and not analysed:
        compositions = [in_components_of(crystal, melt).mean(axis=0) for crystal in found]
        if np.linalg.matrix_rank(compositions) < len(found):
            yield "These crystals react among themselves. Name fewer, or analyse the melt."
