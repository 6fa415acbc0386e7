# What every rule file uses. The config and all tables are checked here, before any job.

import sys

from lithotherm.retrieval.settings import JOINT
from lithotherm.workflow.fingerprints import files_in
from lithotherm.workflow.index import rows_of
from lithotherm.workflow.plan import Plan
from lithotherm.workflow.stamps import done, remove_drafts

PLAN = Plan.start(main=workflow.is_main_process, overrides=config)
SETTINGS = PLAN.config
PYTHON = sys.executable
stage = PLAN.command

MEASUREMENTS = "results/measurements.parquet"
DATASET = "results/dataset"
PUBLISHED = "results/published"
SYSTEMS = [name for name in SETTINGS.fits if name != JOINT]

TARGETS = []  # what `make` builds
GATES = []  # what must succeed for `make` to, and before `make publish`


def folder_of(fit):
    """Return the folder that holds the dataset of a fit."""
    return DATASET if fit == JOINT else f"results/systems/{fit}"


wildcard_constraints:
    fit="[^/]+",
    system="[^/]+",


onstart:
    remove_drafts()
