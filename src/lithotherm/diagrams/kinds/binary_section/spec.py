"""Settings of the kind `binary_section`."""

from typing import Any

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from lithotherm.diagrams.kinds._minimised import Bulk, Fraction, Mapped, Pair
from lithotherm.diagrams.spec import PressureSpan, TemperatureSpan


class BinarySection(Mapped):
    """The assemblages between two formulas, against P or T: one is a span, the other a number.

    The two formulas make one mole, and `besides` is added to every bulk.
    """

    components: Pair
    x: tuple[Fraction, Fraction] = (0, 1)
    P_GPa: NonNegativeFloat | PressureSpan
    T_K: PositiveFloat | TemperatureSpan
    besides: Bulk | None = None

    @model_validator(mode="after")
    def _two_axes(self) -> Any:
        if isinstance(self.P_GPa, tuple) == isinstance(self.T_K, tuple):
            raise ValueError("Give one of P_GPa and T_K as [from, to], and the other as a number.")
        if self.x[0] >= self.x[1]:
            raise ValueError("Give the lower limit of x first, then a higher one.")
        return self


SPEC = BinarySection
