"""`lithotherm build`: run the workflow."""

import os
import re
import sys
from pathlib import Path

import click

from lithotherm.core.errors import InputError


@click.command()
@click.argument("folder", metavar="[DIR]", default=".", type=Path)
@click.option(
    "--target",
    type=click.Choice(["all", "refit", "sample", "publish", "verify"]),
    default="all",
    show_default=True,
    help="refit skips the figures; sample draws from the posterior; publish releases the "
    "dataset; verify compares it with the released one.",
)
@click.option("--cores", default="all", show_default=True, help="A number, or all.")
def command(folder: Path, target: str, cores: str) -> None:
    """Build what is out of date in DIR, a folder made by `lithotherm init`."""
    if not (folder / "Snakefile").is_file():
        raise InputError(f"{folder} holds no Snakefile. Make a project: lithotherm init {folder}")
    if not re.fullmatch(r"all|[1-9][0-9]*", cores):
        raise InputError(f'--cores is "{cores}". Give a number from 1 up, or all.')
    os.chdir(folder)
    options = [target, "--cores", cores, "--quiet", "rules", "host"]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *options])
