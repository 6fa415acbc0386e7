"""Write the report."""

from pathlib import Path

import click

from lithotherm.report.writing import write_report
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", "config_file", default="config.yaml", type=Path)
@click.option("--results", default="results", type=Path)
@click.option("--only", multiple=True, help="Write only this chapter.")
def command(config_file: Path, results: Path, only: tuple[str, ...]) -> None:
    """Write the report of whatever has been built."""
    write_report(load_config(config_file), config_file.parent, results, only)
