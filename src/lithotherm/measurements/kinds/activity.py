"""The activity of a substance in a solution, against a pure phase at the same P and T."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.core.constants import R
from lithotherm.measurements import analyses
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import _melts, base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver.melting import Part


class Activity(base.Kind):
    """The substance is one formula of `standard_state`. The misfit is RT ln(computed/measured)."""

    columns = (
        base.Column("solution", "solution"),
        base.Column("standard_state", "phase"),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("activity", lower=1e-300),
        *analyses.COLUMNS,
    )
    value = "activity"
    family = "equilibrium"

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        rows = rows[rows["exclude"] == ""]
        for line in rows["line"][~analyses.is_analysed(rows)]:
            yield line, "solution", "Give its composition, in columns <oxide>_wt_pct or _mol_pct."
        for (name, standard), own in rows.groupby(["solution", "standard_state"]):
            solution, pure = phases.solutions[name], phases.pure.get(standard)
            yield from analyses.problems(own, solution)
            if pure and analyses.unsuited(solution):
                continue
            moles = in_components_of(pure, solution) if pure else np.nan
            lacking = np.isnan(moles) | ((moles != 0) & (analyses.fractions(own, solution) == 0))
            for line in own["line"][lacking.any(axis=1)]:
                yield line, "standard_state", f"Name a pure phase that this {name} can make."

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["standard_state"] + " in " + rows["solution"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["standard_state"] + "; " + rows["solution"] + " solution"

    def unsuited(self, rows: pd.DataFrame, phases: PhaseSet) -> list[str]:
        causes = {name: analyses.unsuited(phases.solutions[name]) for name in {*rows["solution"]}}
        return [causes[name] for name in rows["solution"]]

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        sums = []
        for (name, standard), at in rows.groupby(["solution", "standard_state"]).indices.items():
            solution, pure = phases.solutions[name], phases.pure[standard]
            x, moles = analyses.fractions(rows.iloc[at], solution), in_components_of(pure, solution)
            if (usable := np.isfinite(x + moles).all(axis=1)).any():
                one = np.ones((usable.sum(), 1))
                parts = [Part(pure, -one, one), Part(solution, one * moles, x[usable])]
                shifts = analyses.shifts(rows.iloc[at[usable]], solution, errors.x)
                sums.append(_melts.Sum(at[usable], parts, {1: shifts}))
        observations = _melts.observe(rows, sums, "gibbs", errors)[0]
        activity, RT = observations.observed, R * observations.T
        observations.error *= RT / activity
        observations.shared_error *= RT / activity
        observations.observed_slope = R * np.log(activity)
        observations.observed = RT * np.log(activity)
        return observations


KIND = Activity()
