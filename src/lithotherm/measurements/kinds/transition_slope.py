"""The slope dT/dP of a transition inside one phase."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lithotherm.core.constants import T_REF
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.kinds.transition import QUANTITY
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet

_SPAN = 1e8  # Pa, above the row's pressure, over which the slope is taken


class TransitionSlope(base.Kind):
    """Only a model that defines `transition_temperature(P, T, p)` has a value for these rows."""

    columns = (base.PHASE, base.AMBIENT_PRESSURE, base.Column("dTdP", unit="K/Pa"))
    value = "dTdP"
    family = "equilibrium"

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        return rows.assign(T=T_REF)  # every row needs one; the slope does not depend on it

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "K/Pa")
        for name, at in rows.groupby("phase").indices.items():
            if hasattr(phases.by_key[name].model, QUANTITY):
                P, T = observations.P[at], observations.T[at]
                observations.add(name, QUANTITY, at, 1 / _SPAN, P=P + _SPAN, T=T)
                observations.add(name, QUANTITY, at, -1 / _SPAN, P=P, T=T)
            else:
                observations.observed[at] = np.nan
        return observations


KIND = TransitionSlope()
