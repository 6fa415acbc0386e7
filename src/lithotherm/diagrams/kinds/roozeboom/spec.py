"""Settings of the kind `roozeboom`."""

from lithotherm.diagrams.spec import Diagram


class Roozeboom(Diagram):
    """A panel for each pair of solutions that has runs; `compare` is drawn dashed."""

    compare: str | None = None


SPEC = Roozeboom
