"""Settings of the kind `discontinuities`."""

from typing import Annotated

from pydantic import Field

from lithotherm.diagrams.kinds._minimised import Bulk, Minimised, Planet
from lithotherm.diagrams.spec import Span, TemperatureSpan


class Discontinuities(Minimised):
    """The temperatures at which a bulk changes its assemblage within each span of depth."""

    bulk: Bulk
    planet: Planet
    depths_km: Annotated[list[Span], Field(min_length=1)]
    T_K: TemperatureSpan


SPEC = Discontinuities
