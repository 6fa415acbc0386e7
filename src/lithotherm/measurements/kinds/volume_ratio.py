"""The volume of a phase over its volume at 298.15 K and 1 bar."""

import pandas as pd

from lithotherm.core.constants import P_REF, T_REF
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet


class VolumeRatio(base.Kind):
    columns = (base.PHASE, base.PRESSURE, base.ROOM_TEMPERATURE, base.Column("V_over_V0", lower=0))
    value = "V_over_V0"
    quantity = "volume"
    family = "property"
    follows_fit = True

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        """The misfit is (V - ratio V0) / V0, with the divisor at its current value."""
        observations = Observations.of(rows, errors, "1")
        ratio = observations.observed
        for phase, at in rows.groupby("phase").indices.items():
            scale = 1 / phases.pure[phase].evaluate("volume", P_REF, T_REF)
            observations.add(phase, "volume", at, scale)
            observations.add(phase, "volume", at, -ratio[at] * scale, P=P_REF, T=T_REF)
        observations.observed = 0 * ratio
        return observations


KIND = VolumeRatio()
