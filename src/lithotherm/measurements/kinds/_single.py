"""What the kinds share that measure one property of one phase."""

import pandas as pd

from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds.base import Kind
from lithotherm.measurements.observations import Observations
from lithotherm.models.base import PROPERTIES
from lithotherm.phases import PhaseSet


class SingleProperty(Kind):
    """The row's value is `quantity` of the row's phase."""

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        assert self.quantity is not None
        observations = Observations.of(rows, errors, PROPERTIES[self.quantity])
        for phase, at in rows.groupby("phase").indices.items():
            observations.add(phase, self.quantity, at)
        return observations
