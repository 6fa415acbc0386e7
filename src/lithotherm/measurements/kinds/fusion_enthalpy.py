"""The enthalpy that turns a mole of a crystal into melt of its own composition."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import _melts, base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver.melting import LIQUID, Part, melt_of


class FusionEnthalpy(_melts.MeltKind):
    columns = (
        base.PHASE,
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("dH_fusion", unit="J/mol", lower=0),
    )
    value = "dH_fusion"
    family = "calorimetry"

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for row in rows[rows["exclude"] == ""].itertuples():
            if row.phase not in phases.pure:
                yield row.line, "phase", f'"{row.phase}" is a solution. Name an end-member.'
            yield from ((row.line, "phase", why) for why in _melts.problems(row.phase, phases))

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["phase"] + f" = {LIQUID}"

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["phase"].map(_melts.needed)

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        melt, sums = melt_of(phases), []
        for name, at in rows.groupby("phase").indices.items():
            one = np.ones((len(at), 1))
            moles = one * in_components_of(phases.pure[name], melt)
            if (moles >= 0).all():
                x = moles / moles.sum(axis=1, keepdims=True)
                sums.append(
                    _melts.Sum(at, [Part(phases.pure[name], -one, one), Part(melt, moles, x)])
                )
        return _melts.observe(rows, sums, "enthalpy", errors)[0]


KIND = FusionEnthalpy()
