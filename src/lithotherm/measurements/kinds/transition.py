"""The temperature of a transition inside one phase, such as a lambda transition."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet

QUANTITY = "transition_temperature"


class Transition(base.Kind):
    """Only a model that defines `transition_temperature(P, T, p)` has a value for these rows."""

    columns = (base.PHASE, base.AMBIENT_PRESSURE, base.Column("T_transition", unit="K", lower=0))
    value = "T_transition"
    family = "equilibrium"

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        return rows.assign(T=rows["T_transition"])

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "K")
        for name, at in rows.groupby("phase").indices.items():
            if hasattr(phases.by_key[name].model, QUANTITY):
                observations.add(name, QUANTITY, at, T=observations.T[at])
            else:
                observations.observed[at] = np.nan
        return observations


KIND = Transition()
