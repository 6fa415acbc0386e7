"""Where the shipped workflow, data and released dataset are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries a copy of the project inside the package; a checkout is the project.
PROJECT = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parents[1]
PRINTED_SETS = PROJECT / "raw_data" / "published"
RELEASED = PROJECT / "results" / "published"

# What a wheel carries and `lithotherm init` copies.
PROJECT_PARTS = (
    "Snakefile",
    "profiles",
    "workflow/rules",
    "workflow/profiles",
    "config.yaml",
    "config",
    "raw_data",
    "results/published",
    "LICENSE*",
    "CITATION.cff",
)
