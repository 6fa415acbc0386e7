"""`lithotherm diff`."""

from pathlib import Path

import click


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option(
    "--top", type=click.IntRange(1), default=10, show_default=True, help="Lines a section."
)
@click.option("--output", type=Path, help="Also write the whole tables into this folder.")
def command(old: str, new: str, top: int, output: Path | None) -> None:
    """Say what moved from dataset OLD to dataset NEW, and which rows moved it.

    Each is a folder, such as results/published or results/dataset, or a printed set.
    """
    from lithotherm import load
    from lithotherm.consistency import moved, summary
    from lithotherm.io import files

    tables = moved.Comparison(load(old), load(new)).tables()
    click.echo(summary.what_moved(tables, top))
    for name, table in tables.items() if output else ():
        files.write_table(table, Path(output or "", name))
