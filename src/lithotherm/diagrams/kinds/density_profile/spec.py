"""Settings of the kind `density_profile`."""

from typing import Annotated

from pydantic import Field

from lithotherm.diagrams.kinds._minimised import Bulk, Geotherm, Minimised, Planet
from lithotherm.diagrams.spec import Span
from lithotherm.io.settings import Settings


class Column(Settings):
    name: str
    bulk: Bulk
    geotherm: Geotherm


class DensityProfile(Minimised):
    """The density of each column's stable assemblage against depth."""

    planet: Planet
    depth_km: Span
    columns: Annotated[list[Column], Field(min_length=1)]


SPEC = DensityProfile
