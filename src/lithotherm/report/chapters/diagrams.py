"""The diagrams that name no chapter."""

from lithotherm.diagrams.settings import DEFAULT_CHAPTER
from lithotherm.report.site import Site

ORDER = 20


def write(site: Site) -> None:
    if figures := site.figures(DEFAULT_CHAPTER):
        site.page("diagrams.html", "figures.html", "Phase diagrams", "Diagrams", figures=figures)
