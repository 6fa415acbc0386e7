"""Settings of the kind `speciation`."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.kinds._minimised import Bulk, Minimised, Pair


class Speciation(Minimised):
    """The composition of `solution` between two formulas, in a panel for each [GPa, K].

    The two formulas make one mole, and `besides` is added to every bulk.
    """

    solution: str
    components: Pair
    besides: Bulk | None = None
    conditions: Annotated[list[tuple[PositiveFloat, PositiveFloat]], Field(min_length=1)]


SPEC = Speciation
