"""A run that shows which side of a reaction grew, or a point at which both sides coexist."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lithotherm.core.constants import P_REF, IntArray, R
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet, equation, fluid

SIDES = ("left", "right", "both", "none")
_FUGACITIES = {"O2": "log_fO2", "H2": "log_fH2"}  # log10 of bar


class Bracket(base.Kind):
    """The misfit is the change in G toward the side that grew, which should be negative.

    Where both sides coexist it is the change in G from left to right, which should be zero.
    """

    columns = (
        base.REACTION,
        base.PRESSURE,
        base.TEMPERATURE,
        base.Column("grew", "text"),
        base.Column("x_CO2", required=False, lower=0, upper=1),
        *(base.Column(name, required=False) for name in _FUGACITIES.values()),
        base.REVERSED,
    )
    family = "equilibrium"

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        def side(grew: str, reaction: str) -> str:
            if grew.casefold() in SIDES:
                return grew.casefold()
            phase = phases.find(grew)
            count = equation.split(reaction).get(phase.name, 0) if phase else 0
            return grew if count == 0 else "right" if count > 0 else "left"

        rows = rows.assign(grew=list(map(side, rows["grew"], rows["reaction"])))
        idle = (rows["grew"] == "none") & (rows["exclude"] == "")
        rows.loc[idle, "exclude"] = "No reaction was seen, so the run constrains nothing."
        return rows

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for row in rows.itertuples():
            if row.grew not in SIDES:
                remedy = "Write left, right, both, none, or a phase of the reaction."
                yield row.line, "grew", f'"{row.grew}" names no side. {remedy}'
            absent = {0: fluid.CARBON_DIOXIDE, 1: fluid.WATER}.get(row.x_CO2)
            if absent and absent in equation.split(row.reaction):
                remedy = "Give the fluid's composition, or leave the cell blank for pure fluids."
                yield row.line, "x_CO2", f"{row.x_CO2:g} leaves no {absent} to react. {remedy}"

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        names = super().phases(rows)
        mixed = (rows["x_CO2"] > 0) & (rows["x_CO2"] < 1)
        wet = names.map(
            lambda text: bool({fluid.WATER, fluid.CARBON_DIOXIDE} & {*text.split("; ")})
        )
        return names.where(~(mixed & wet), names + f"; {fluid.FLUID} solution")

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        observations = Observations.of(rows, errors, "J/mol")
        grew = rows["grew"].to_numpy()
        observations.one_sided = grew != "both"
        sign = np.where(grew == "left", -1.0, 1.0)
        columns = {name: rows[name].to_numpy() for name in ("x_CO2", "x_CO2_err")}
        x_CO2, x_error = columns["x_CO2"], np.nan_to_num(columns["x_CO2_err"], nan=errors.x)
        fugacities = {gas: rows[name].to_numpy() for gas, name in _FUGACITIES.items()}
        for reaction, at in rows.groupby("reaction").indices.items():
            moles = equation.split(reaction)
            for name, count in moles.items():
                if name in fugacities:
                    _add_gas(observations, name, at, sign[at] * count, fugacities[name][at])
                else:
                    observations.add(name, "gibbs", at, sign[at] * count)
            add_model_error(observations, moles, at, phases)
            mixed = at[(x_CO2[at] > 0) & (x_CO2[at] < 1)]
            if mixed.size and (fluid.WATER in moles or fluid.CARBON_DIOXIDE in moles):
                solution = fluid.mixture(phases)
                x = x_CO2[mixed]
                shift = np.minimum(x_error[mixed], np.minimum(x, 1 - x) / 4)
                here, there = fluid.fractions(solution, x), fluid.fractions(solution, x + shift)
                weights = sign[mixed, None] * fluid.weights(solution, moles)
                observations.add_mixing(solution, "gibbs", mixed, weights, here, [there - here])
        widen_unreversed(observations, rows["reversed"].to_numpy() == "no", errors)
        return observations


def _add_gas(
    observations: Observations, gas: str, at: IntArray, count: np.ndarray, log_f: np.ndarray
) -> None:
    """Add a gas at its stated fugacity, or else pure at the pressure of the run."""
    buffered = ~np.isnan(log_f)
    observations.add(gas, "gibbs", at[~buffered], count[~buffered])
    at, count = at[buffered], count[buffered]
    observations.add(gas, "gibbs", at, count, P=P_REF)
    slope = -count * R * np.log(10) * log_f[buffered]
    observations.observed[at] += slope * observations.T[at]
    observations.observed_slope[at] += slope


def add_model_error(
    observations: Observations, moles: Mapping[str, float], at: IntArray, phases: PhaseSet
) -> None:
    """Add the errors of the phases' own equations, such as a fluid's at high pressure."""
    for name, count in moles.items():
        error = count * phases.pure[name].uncertainty(observations.P[at], observations.T[at])
        observations.error[at] = np.hypot(observations.error[at], error)


def widen_unreversed(observations: Observations, where: np.ndarray, errors: ErrorModel) -> None:
    """Widen the errors of runs that approached their result from one side only."""
    for array in (observations.error, observations.P_error, observations.T_error):
        array[where] *= errors.unreversed


KIND = Bracket()
