"""The enthalpy of a phase above that at a reference temperature, as drop calorimetry gives it."""

import pandas as pd

from lithotherm.core.constants import T_REF
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet


class HeatContent(base.Kind):
    columns = (
        base.PHASE,
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("Tref", unit="K", default=T_REF, lower=0),
        base.Column("H_minus_Href", unit="J/mol"),
    )
    value = "H_minus_Href"
    quantity = "heat_capacity"
    family = "calorimetry"

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "J/mol")
        reference = rows["Tref"].to_numpy()
        for phase, at in rows.groupby("phase").indices.items():
            observations.add(phase, "enthalpy", at)
            observations.add(phase, "enthalpy", at, -1, T=reference[at])
        return observations


KIND = HeatContent()
