"""`kind: liquidus_surface`: isotherms and primary fields over a triangle of compositions."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat

from lithotherm.diagrams.kinds.stability.spec import Formula
from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class LiquidusSurface(Diagram):
    # Left, right and top, mixed by weight.
    components: tuple[Formula, Formula, Formula]
    # The liquidus is sought within this span.
    T_K: TemperatureSpan
    P_GPa: NonNegativeFloat = 1e-4
    # A section through a larger system: further oxides, in per cent of the whole by weight.
    fixed_wt_pct: dict[Formula, Annotated[float, Field(ge=0, lt=100)]] = {}
    # The relative fugacities of two gases that set the melt's oxidation, as {H2O: 1.3, H2: 1}.
    gas: dict[str, PositiveFloat] = {}


SPEC = LiquidusSurface
