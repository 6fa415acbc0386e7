"""Say what moved since the released dataset, and what the quick checks newly find."""

from pathlib import Path

import click

from lithotherm.consistency import findings, suite, summary
from lithotherm.consistency.moved import Comparison
from lithotherm.consistency.state import FitState
from lithotherm.dataset import store
from lithotherm.io import files
from lithotherm.workflow.config import load_config

_MOST_FINDINGS = 10


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--dataset", type=Path, required=True)
@click.option("--published", type=Path, required=True)
@click.option("--output", type=Path, required=True)
def command(config: Path, dataset: Path, published: Path, output: Path) -> None:
    built, tables = store.load(dataset), {}
    text = "No dataset has been released, so there is nothing to compare with."
    if (published / store.METADATA).is_file():
        tables = Comparison(store.load(published), built).tables()
        state = FitState(load_config(config), built, config.parent)
        quick = findings.table_of(suite.quick_checks(state).findings)
        found = findings.ranked(quick, suite.known_findings(published), state.settings)
        tables["new_findings"] = new = found[found["new"]]
        lines = [f"  {sentence}" for sentence in new["text"][:_MOST_FINDINGS]]
        heading = "New findings:" if lines else "The quick checks find nothing new."
        text = "\n".join([summary.what_moved(tables), heading, *lines])
    with files.atomic_folder(output) as draft:
        suite.write(tables, draft)
        (draft / "summary.txt").write_text(f"{text}\n", "utf-8")
