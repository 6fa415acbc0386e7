"""`kind: melt_mixing`: the mixing functions and activities along a binary of the melt."""

from pydantic import NonNegativeFloat, PositiveFloat

from lithotherm.diagrams.spec import Diagram


class MeltMixing(Diagram):
    # Two components of the melt; the axis is the mole fraction of the second.
    components: tuple[str, str]
    at_K: PositiveFloat
    at_GPa: NonNegativeFloat = 1e-4
    # A second dataset, whose curves are dashed.
    compare: str | None = None


SPEC = MeltMixing
