"""Draw the diagrams of one chapter."""

from functools import cache
from pathlib import Path

import click

from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset, store
from lithotherm.dataset.printed import load_printed
from lithotherm.diagrams.base import Context
from lithotherm.diagrams.batch import draw_batch
from lithotherm.diagrams.settings import batches
from lithotherm.retrieval.settings import JOINT
from lithotherm.workflow.config import load_config


@click.command()
@click.argument("chapter")
@click.option("--config", "config_file", default="config.yaml", type=Path)
@click.option("--results", default="results", type=Path)
@click.option("--only", multiple=True, help="Draw only this diagram.")
def command(chapter: str, config_file: Path, results: Path, only: tuple[str, ...]) -> None:
    """Draw the diagrams of CHAPTER, or of the system of that name."""
    config = load_config(config_file)
    known = batches(config.section("diagrams"), config.fits)
    if chapter not in known:
        raise InputError(f'No diagram is in "{chapter}". The chapters are {", ".join(known)}.')
    batch = known[chapter]

    @cache
    def load(name: str) -> Dataset:
        if name in config.fits:
            return store.load(results / ("dataset" if name == JOINT else f"systems/{name}"))
        return load_printed(name, config_file.parent)

    chosen = {name: spec for name, spec in batch.diagrams.items() if name in only or not only}
    draw_batch(chosen, Context(load, batch.fit), results / batch.folder, chapter)
