"""The enthalpy of a reaction or a transition, as solution calorimetry gives it."""

import pandas as pd

from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet, equation


class ReactionEnthalpy(base.Kind):
    columns = (
        base.REACTION,
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("dH", unit="J/mol"),
    )
    value = "dH"
    family = "calorimetry"

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "J/mol")
        for reaction, at in rows.groupby("reaction").indices.items():
            observations.add_reaction(equation.split(reaction), "enthalpy", at)
        return observations


KIND = ReactionEnthalpy()
