"""Read every measurement file into one table."""

from pathlib import Path

import click

from lithotherm.io import files
from lithotherm.measurements.ingest import ingest
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--output", type=Path, required=True)
def command(config: Path, output: Path) -> None:
    """Write the measurements of a project, in SI, as Parquet."""
    table = ingest(load_config(config), config.parent)
    files.write_table(table, output.with_suffix(""), csv=False)
    print(f"{len(table)} rows read, of which {table['exclude'].ne('').sum()} are excluded.")
