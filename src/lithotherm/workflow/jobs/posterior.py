"""Gather the chains into a dataset that carries their draws and diagnostics."""

from pathlib import Path

import click
import pandas as pd

from lithotherm.dataset import store
from lithotherm.retrieval.sampling.posterior import Sampler
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--dataset", type=Path, required=True)
@click.option("--output", type=Path, required=True)
@click.argument("chains", type=Path, nargs=-1, required=True)
def command(config: Path, dataset: Path, output: Path, chains: tuple[Path, ...]) -> None:
    sampler = Sampler(load_config(config), store.load(dataset), config.parent)
    posterior = sampler.gather([pd.read_parquet(path) for path in chains])
    store.save(posterior, output)
    ratio = posterior.tables["intervals"]["ratio"]
    print(f"The draws are in {output}.")
    print(f"Their spread is {ratio.min():.2f} to {ratio.max():.2f} times the published errors.")
    if problems := posterior.metadata["sampling"]["problems"]:
        print(*problems, "Raise sampling.draws and sampling.warm_up.", sep="\n")
    else:
        print("The chains have converged.")
