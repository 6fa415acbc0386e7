"""Fit one entry of the config's `fits`."""

from pathlib import Path

import click
import pandas as pd

from lithotherm.dataset import store
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--measurements", type=Path, required=True)
@click.option("--fit", required=True)
@click.option("--output", type=Path, required=True)
def command(config: Path, measurements: Path, fit: str, output: Path) -> None:
    dataset = retrieve(load_config(config), fit, pd.read_parquet(measurements), config.parent)
    store.save(dataset, output)
