"""`lithotherm init`: a working copy of the workflow and its data."""

import shutil
from pathlib import Path

import click

from lithotherm.core import resources
from lithotherm.core.errors import InputError


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Copy the workflow, its data and the released dataset into DIR."""
    sources = [path for part in resources.PROJECT_PARTS for path in resources.PROJECT.glob(part)]
    copies = {source: folder / source.relative_to(resources.PROJECT) for source in sources}
    if taken := [str(copy) for copy in copies.values() if copy.exists()]:
        raise InputError(f"{taken[0]} exists already, so nothing was copied. Name a new folder.")
    try:
        for source, copy in copies.items():
            _copy(source, copy)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error}). Name another folder.") from None
    click.echo(f"Add your runs under {folder / 'raw_data/measurements'}, and then run:")
    click.echo(f"  lithotherm build {folder}")


def _copy(source: Path, copy: Path) -> None:
    """Copy contents alone, since an installed package may be read-only."""
    if source.is_dir():
        for child in source.iterdir():
            _copy(child, copy / child.name)
    else:
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
