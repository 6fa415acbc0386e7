"""A point on a melting curve, or a run on one side of it, with no analysis of the melt."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from lithotherm.core.errors import InputError
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import _melts, base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet, equation
from lithotherm.solver.melting import LIQUID, first_melt, melt_of


class Melting(_melts.MeltKind):
    """`melting` is "a = liquid", "a + b = liquid" or "a = b + liquid", with no coefficients.

    The misfit is the change in G toward the side that `grew`, for a mole of the melt's components.
    A blank `grew` is `both`, a point on the curve.
    """

    columns = (
        base.Column("melting", "text"),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("grew", "text", required=False, choices=("left", "right", "both")),
    )
    family = "equilibrium"
    follows_fit = True

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        def stored(text: str) -> str:
            with suppress(InputError):  # `problems` reports it
                return _in_own_names(text, phases)
            return text

        return rows.assign(
            melting=rows["melting"].map(stored), grew=rows["grew"].replace("", "both")
        )

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for text, lines in rows[rows["exclude"] == ""].groupby("melting")["line"]:
            try:
                faults = list(_melts.problems(_in_own_names(text, phases), phases))
            except InputError as error:
                faults = [fault.message for fault in error.faults]
            yield from ((line, "melting", fault) for line in lines for fault in faults)

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["melting"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        def needed(text: str) -> str:
            with suppress(InputError):
                return _melts.needed(text)
            return ""

        return rows["melting"].map(needed)

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        sign, sums = np.where(rows["grew"] == "left", -1.0, 1.0)[:, None], []
        for text, at in rows.groupby("melting").indices.items():
            if crystals := _melts.crystals(text, phases):
                parts = first_melt(crystals, melt_of(phases), *_melts.conditions(rows, at))
                sums.append(_melts.Sum(at, [replace(p, moles=sign[at] * p.moles) for p in parts]))
        observations, repeated = _melts.observe(rows, sums, "gibbs", errors)
        observations.one_sided = (repeated["grew"] != "both").to_numpy()
        return observations


def _in_own_names(text: str, phases: PhaseSet) -> str:
    equation.split(text)
    left, right = ([phases[n].name for n in equation.assemblage(side)] for side in text.split("="))
    if LIQUID in left or LIQUID not in right:
        raise InputError(
            f'"{text}" makes no melt. Write it as "a = {LIQUID}" or "a = b + {LIQUID}".'
        )
    return f"{' + '.join(left)} = {' + '.join(right)}"


KIND = Melting()
