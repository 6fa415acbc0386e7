"""`kind: deviations`: how far a phase's measurements lie from the model, in per cent."""

from pydantic import PositiveFloat

from lithotherm.diagrams.kinds._properties import Measured, OfPhases
from lithotherm.diagrams.spec import PressureSpan, TemperatureSpan


class Deviations(OfPhases):
    # By default, all that were measured.
    properties: list[Measured] | None = None
    # Only the measurements within these spans, and outside `skip_T_K` at ambient pressure.
    T_K: TemperatureSpan | None = None
    P_GPa: PressureSpan | None = None
    skip_T_K: TemperatureSpan | None = None
    # Lines to draw on both sides of zero.
    target_percent: dict[Measured, PositiveFloat] = {}


SPEC = Deviations
