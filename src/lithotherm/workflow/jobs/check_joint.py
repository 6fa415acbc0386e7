"""Check the joint fit: all that needs no refit without a study, or one batch of those refits."""

from pathlib import Path

import click

from lithotherm.consistency import suite
from lithotherm.consistency.leave_out import leave_out, studies_of
from lithotherm.consistency.state import FitState
from lithotherm.dataset import store
from lithotherm.io import files
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--dataset", type=Path, required=True)
@click.option("--batch", type=int)
@click.option("--output", type=Path, required=True)
def command(config: Path, dataset: Path, batch: int | None, output: Path) -> None:
    state = FitState(load_config(config), store.load(dataset), config.parent)
    if batch is None:
        outcome = suite.joint_checks(state)
    else:
        outcome = leave_out(state, list(studies_of(state))[batch :: state.settings.batches])
    with files.atomic_folder(output) as draft:
        suite.write(suite.tables_of(outcome), draft, csv=False)
