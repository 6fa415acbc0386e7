"""`kind: reactions`: a plot for each reaction that has runs."""

from lithotherm.diagrams.spec import Diagram


class Reactions(Diagram):
    # A second dataset, whose curves are dashed; by default, the one that the fit is compared with.
    compare: str | None = None


SPEC = Reactions
