"""Release a dataset."""

import shutil
from pathlib import Path

import click

from lithotherm.dataset import store
from lithotherm.io import files


@click.command()
@click.option("--dataset", type=Path, required=True)
@click.option("--output", type=Path, required=True)
@click.option("--findings", type=Path)
def command(dataset: Path, output: Path, findings: Path | None) -> None:
    """Copy a dataset's files, and put them in place once the copy is seen to load."""
    with files.atomic_folder(output) as draft:
        for path in dataset.iterdir():
            if path.is_file():
                shutil.copyfile(path, draft / path.name)
        if findings:  # later builds tell their new findings from these
            shutil.copyfile(findings, draft / findings.name)
        count = len(store.load(draft).phases)
    print(f"{count} phases are published in {output}.")
