"""The enthalpy of mixing of a binary solution, from solution calorimetry."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet


class ExcessEnthalpy(base.Kind):
    """x is the mole fraction of the end-member `component`; H is per mole of end-members."""

    columns = (
        base.Column("solution", "solution"),
        base.Column("component", "phase"),
        base.Column("x", lower=0, upper=1),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("H_excess", unit="J/mol"),
    )
    value = "H_excess"
    family = "calorimetry"
    follows_fit = True

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for row in rows[rows["exclude"] == ""].itertuples():
            ends = phases.solutions[row.solution].components
            if len(ends) != 2:
                yield row.line, "solution", f"{row.solution} is not a binary. Exclude the row."
            elif row.component not in ends:
                remedy = f"Write {ends[0]} or {ends[1]}."
                yield row.line, "component", f"{row.solution} has no such end-member. {remedy}"

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["solution"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["solution"] + " solution"

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "J/mol")
        x, x_error = rows["x"].to_numpy(), np.nan_to_num(rows["x_err"].to_numpy(), nan=errors.x)
        for (name, component), at in rows.groupby(["solution", "component"]).indices.items():
            solution = phases.solutions[name]
            named = np.array([end == component for end in solution.components])
            state = np.where(named, x[at, None], 1 - x[at, None])
            observations.add_mixing(solution, "enthalpy", at, state, state)
            # The weights are x too, so an error in x acts through the partial enthalpies.
            partial = solution.mixing("enthalpy", observations.P[at], observations.T[at], state)
            carried = (partial[:, 0] - partial[:, 1]) * x_error[at]
            observations.error[at] = np.hypot(observations.error[at], carried)
        return observations


KIND = ExcessEnthalpy()
