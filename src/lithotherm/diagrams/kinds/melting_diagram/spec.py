"""`kind: melting_diagram`: the T-x diagram of two components, with invariant points and runs."""

from pydantic import NonNegativeFloat

from lithotherm.diagrams.kinds.stability.spec import Formula
from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class MeltingDiagram(Diagram):
    # Left and right; the axis is the mole fraction of the second.
    components: tuple[Formula, Formula]
    T_K: TemperatureSpan
    P_GPa: NonNegativeFloat = 1e-4
    # A second dataset, whose boundaries are dashed.
    compare: str | None = None


SPEC = MeltingDiagram
