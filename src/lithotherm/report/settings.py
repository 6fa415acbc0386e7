"""The section `helgeson`: what the report's chapter on that paper shows beside the fits."""

from typing import Literal

from pydantic import PositiveFloat

from lithotherm.io.settings import Settings


class Disorder(Settings):
    """The law of ordering that the printed Cp of a phase holds."""

    ordered: str  # the fully ordered phase
    law: Literal["bragg_williams", "feldspar"]
    # The temperature and the enthalpy, in J/mol, of full disorder.
    T_K: PositiveFloat
    H: PositiveFloat


class Helgeson(Settings):
    disorder: dict[str, Disorder] = {}
    # Systems or minerals that are not refitted, each with the reason.
    printed_only: dict[str, str] = {}


SECTION = Helgeson
DEFAULT = Helgeson()
