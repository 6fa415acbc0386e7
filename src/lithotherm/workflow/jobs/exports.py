"""Export the datasets."""

from pathlib import Path

import click
import pandas as pd

from lithotherm import exports
from lithotherm.dataset import store
from lithotherm.io import files
from lithotherm.retrieval.settings import JOINT
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", "config_file", default="config.yaml", type=Path)
@click.option("--results", default="results", type=Path)
def command(config_file: Path, results: Path) -> None:
    """Write the joint fit in every format, and each system in those that the config names."""
    wanted = {**load_config(config_file).section("exports"), JOINT: exports.available()}
    index, skipped = [], []
    with files.atomic_folder(results / "exports") as draft:
        for fit, formats in wanted.items():
            place = Path() if fit == JOINT else Path("systems", fit)
            dataset = store.load(results / ("dataset" if fit == JOINT else place))
            for name in formats:
                folder = draft / place / name
                try:
                    written = exports.export(dataset, name, folder, config_file.parent)
                except exports.NothingToExportError as error:
                    skipped.append((fit, name, str(error)))
                    continue
                index += [(fit, name, path.relative_to(draft).as_posix()) for path in written.paths]
        files.write_table(pd.DataFrame(index, columns=["fit", "format", "file"]), draft / "index")
        if skipped:
            table = pd.DataFrame(skipped, columns=["fit", "format", "reason"])
            files.write_table(table, draft / "skipped")
