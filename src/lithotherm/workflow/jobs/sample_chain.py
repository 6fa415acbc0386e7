"""Run one chain on the posterior of a fit."""

from pathlib import Path

import click

from lithotherm.dataset import store
from lithotherm.io import files
from lithotherm.retrieval.sampling.posterior import Sampler
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--dataset", type=Path, required=True)
@click.option("--chain", type=int, required=True)
@click.option("--output", type=Path, required=True)
def command(config: Path, dataset: Path, chain: int, output: Path) -> None:
    sampler = Sampler(load_config(config), store.load(dataset), config.parent)
    files.write_table(sampler.chain(chain), output.with_suffix(""), csv=False)
