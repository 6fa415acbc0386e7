"""The voltage of a cell between a buffer of pure phases and a reference electrode."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.core import names
from lithotherm.core.chemistry import in_terms_of, rank
from lithotherm.core.constants import FARADAY, P_REF, Array
from lithotherm.measurements import electrodes
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet

_STORED = ["gas", "charge", "mu", "mu_slope", "fault_column", "fault"]


class Emf(base.Kind):
    """The buffer's RT ln f is `mu`, which is the reference's less n F emf.

    The misfit is the predicted RT ln f less that, in J per mole of the gas.
    """

    columns = (
        base.Column("assemblage", "assemblage"),
        base.Column("reference_electrode", "text"),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        base.Column("emf", unit="V", lower=-5, upper=5),
    )
    value = "emf"
    family = "equilibrium"

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        known = electrodes.read_electrodes()
        cells = zip(rows["reference_electrode"], rows["T"], rows["emf"], strict=True)
        stored = [_against_reference(known, *cell) for cell in cells]
        return rows.join(pd.DataFrame(stored, rows.index, _STORED))

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for (assemblage, gas), same in rows[rows["exclude"] == ""].groupby(["assemblage", "gas"]):
            for row in same[same["fault"] != ""].itertuples():
                yield row.line, row.fault_column, row.fault
            if gas and _reaction(assemblage, gas, phases) is None:
                remedy = "List pure phases that have exactly one reaction with that gas."
                message = f"{assemblage} does not fix the fugacity of {gas}. {remedy}"
                yield from ((line, "assemblage", message) for line in same["line"])

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["assemblage"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        solids = rows["assemblage"].str.replace(" + ", "; ", regex=False)
        return solids.where(rows["gas"] == "", solids + "; " + rows["gas"])

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        # The config's errors are in J/mol, as the misfit is.
        energies = rows.assign(value=rows["mu"], value_err=rows["emf_err"] * rows["charge"])
        observations = Observations.of(energies, errors, "J/mol")
        observations.observed_slope = rows["mu_slope"].to_numpy(dtype=float)
        for (assemblage, gas), at in rows.groupby(["assemblage", "gas"]).indices.items():
            moles = _reaction(assemblage, gas, phases)
            assert moles is not None
            observations.add_reaction(
                dict(zip(assemblage.split(" + "), moles, strict=True)), "gibbs", at
            )
            observations.add(gas, "gibbs", at, -1.0, P=P_REF)
        return observations


def _against_reference(
    known: list[electrodes.Electrode], name: str, T: float, emf: float
) -> tuple[str, float, float, float, str, str]:
    """Return a row's `_STORED` columns."""
    pieces = [one for one in known if names.key(one.name) == names.key(name)]
    for one in pieces:
        if one.T_min <= T <= one.T_max:
            charge = one.electrons * FARADAY
            return one.gas, charge, one.potential(T) - charge * emf, one.slope(T), "", ""
    if pieces:
        span = f"{min(p.T_min for p in pieces):g} to {max(p.T_max for p in pieces):g} K"
        cause = f"{electrodes.PLACE} gives {name} from {span}, and not at {T:g} K."
        fault = "T", f"{cause} Exclude the row."
    else:
        hint = names.suggestion(name, {one.name for one in known}) or " Add it there."
        fault = "reference_electrode", f'"{name}" is not in {electrodes.PLACE}.{hint}'
    return "", np.nan, np.nan, np.nan, *fault


def _reaction(assemblage: str, gas: str, phases: PhaseSet) -> Array | None:
    """Return the moles of the phases that add up to one of the gas, if just one set does."""
    listed = assemblage.split(" + ")
    if gas in listed or not {gas, *listed} <= set(phases.pure):
        return None
    formulas = [phases.pure[name].elements for name in listed]
    (moles,) = in_terms_of([phases.pure[gas].elements], formulas)
    return moles if np.isfinite(moles).all() and rank(formulas) == len(listed) else None


KIND = Emf()
