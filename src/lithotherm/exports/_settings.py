"""The section `exports`: the formats in which per-system fits are exported, by fit.

The joint fit is always exported in every format.
"""

from typing import Annotated

from pydantic import AfterValidator

from lithotherm.core import names, plugins


def _known(name: str) -> str:
    formats = plugins.names("lithotherm.exports")
    if name not in formats:
        raise ValueError(f'"{name}" is not a format.{names.suggestion(name, formats)}')
    return name


SECTION = dict[str, list[Annotated[str, AfterValidator(_known)]]]
DEFAULT: dict[str, list[str]] = {}
