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
        base.Column("component", "text"),
        base.Column("x", lower=0, upper=1),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("H_excess", unit="J/mol"),
    )
    value = "H_excess"
    family = "calorimetry"
    follows_fit = True

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        def stored(name: str, component: str) -> str:
            solution, phase = phases.solutions.get(name), phases.find(component)
            at = solution.position_of(component, phase) if solution else None
            if solution and at is not None:
                return solution.components[at]
            return phase.name if phase else component

        return rows.assign(component=list(map(stored, rows["solution"], rows["component"])))

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for row in rows[rows["exclude"] == ""].itertuples():
            solution = phases.solutions[row.solution]
            # A fit leaves out the rows that do not suit its solutions on sites.
            if len(ends := solution.components) != 2 and not solution.site_formulas:
                yield row.line, "solution", f"{row.solution} is not a binary. Exclude the row."
            elif row.component not in ends:
                remedy = f"Write {' or '.join(ends)}."
                yield row.line, "component", f"{row.solution} has no such end-member. {remedy}"

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["solution"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["solution"] + " solution"

    def unsuited(self, rows: pd.DataFrame, phases: PhaseSet) -> list[str]:
        def cause(name: str, component: str) -> str:
            solution = phases.solutions[name]
            if len(solution.ends) != 2:
                return f"{name} is not a binary."
            known = solution.position_of(component, phases.find(component)) is not None
            return "" if known else f"{name} has no end-member {component}."

        return list(map(cause, rows["solution"], rows["component"]))

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "J/mol")
        x, x_error = rows["x"].to_numpy(), np.nan_to_num(rows["x_err"].to_numpy(), nan=errors.x)
        for (name, component), at in rows.groupby(["solution", "component"]).indices.items():
            solution = phases.solutions[name]
            named = np.arange(2) == solution.position_of(component, phases.find(component))
            state = np.where(named, x[at, None], 1 - x[at, None])
            observations.add_mixing(solution, "enthalpy", at, state, state)
            for pure in np.eye(2) if solution.site_formulas else ():  # takes the offsets back out
                observations.add_mixing(solution, "enthalpy", at, -state * pure, pure)
            # The weights are x too, so an error in x acts through the partial enthalpies.
            P, T = observations.P[at], observations.T[at]
            partial = solution.without_offsets().mixing("enthalpy", P, T, state)
            carried = (partial[:, 0] - partial[:, 1]) * x_error[at]
            observations.error[at] = np.hypot(observations.error[at], carried)
        return observations


KIND = ExcessEnthalpy()
