"""Write the whole report."""

from pathlib import Path

from lithotherm.core import plugins
from lithotherm.io import files
from lithotherm.report.site import Site
from lithotherm.retrieval.settings import Config

_CHAPTERS = "lithotherm.report.chapters"


def write_report(
    config: Config, root: Path, results: Path, only: tuple[str, ...] | None = None
) -> None:
    """Replace `results`/report with a report of whatever has been built, or of some chapters."""
    chapters = [plugins.module(_CHAPTERS, name) for name in only or plugins.names(_CHAPTERS)]
    with files.atomic_folder(results / "report") as draft:
        site = Site(config, root, results, draft)
        for chapter in sorted(chapters, key=lambda chapter: chapter.ORDER):
            chapter.write(site)
        site.finish()
