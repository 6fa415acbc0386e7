"""Settings of the kind `isentrope`."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from lithotherm.diagrams.kinds._minimised import Bulk, Minimised, Planet


class Isentrope(Minimised):
    """The paths of a bulk that rises at constant entropy from each [depth in km, T in K]."""

    bulk: Bulk
    planet: Planet
    starts: Annotated[list[tuple[PositiveFloat, PositiveFloat]], Field(min_length=1)]


SPEC = Isentrope
