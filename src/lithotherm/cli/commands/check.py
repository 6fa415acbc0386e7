"""`lithotherm check`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

CONFLICT_FOUND = 1
_COLUMNS = ["file", "line", "study", "kind", "subject", "P", "T", "grew", "misfit", "unit"]
_SCORES = ["run_error", "dataset_error", "z", "verdict", "extrapolated", "exclude"]


@click.command("check")
@click.argument("file", type=Path)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in SI and at full precision.")
@click.option("--plot", type=Path, help="Draw the rows into this .png, .pdf or .svg file.")
@click.option("--dataset", help="A dataset's folder or a printed set.  [default: the released one]")
@click.option(
    "--sigma",
    type=click.FloatRange(0, min_open=True),
    default=3.0,
    show_default=True,
    help="The miss from which a row is a conflict.",
)
def command(file: Path, as_csv: bool, plot: Path | None, dataset: str | None, sigma: float) -> None:
    """Score the measurements in FILE against a dataset, a row each, with no refit.

    Exit status: 0 if they are consistent, 1 if there is a conflict, 2 for bad input or if no
    row can be judged.
    """
    from lithotherm import InputError, load
    from lithotherm.consistency import checking
    from lithotherm.io import files
    from lithotherm.measurements.ingest import read_measurements

    if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f'--plot "{plot}" must end in .png, .pdf or .svg.')
    if not math.isfinite(sigma):
        raise InputError(f"--sigma must be a number, not {sigma}.")
    loaded = load(dataset)
    # A printed set has no error model of its own.
    errors = checking.error_models(loaded) or checking.error_models(load())
    rows = read_measurements(file, loaded.phase_set)
    if rows.empty:
        raise InputError(f"{file} holds no measurement.")
    scored = checking.check(loaded, rows, errors, sigma)
    if as_csv:
        table = files.spreadsheet_safe(scored[_COLUMNS + _SCORES])
        click.echo(table.to_csv(index=False), nl=False)
    else:
        for name, own in scored.groupby("file", sort=False):
            heading = [f"{name}:"] * (len(own) < len(scored))
            click.echo("\n".join([*heading, *map(_line, own.itertuples())]))
        counts = ", ".join(f"{n} {word}" for word, n in scored["verdict"].value_counts().items())
        against = dataset or "the released dataset"
        click.echo(f"{len(scored)} row{'s' * (len(scored) > 1)} against {against}: {counts}.")
    verdicts = set(scored["verdict"])
    if verdicts - {"excluded"} == {"unknown"}:
        raise InputError(f"No row of {file} could be judged. Are the units of P and T right?")
    if plot:
        from lithotherm.diagrams import checked_rows

        with files.atomic_file(plot) as draft:
            checked_rows.draw(loaded, scored, sigma).savefig(draft)
    if checking.CONFLICT in verdicts:
        raise click.exceptions.Exit(CONFLICT_FOUND)


def _line(row: Any) -> str:
    from lithotherm.consistency.findings import amount, place

    start = f"line {row.line}: {row.verdict:<10}  {row.subject} at {place(row.P, row.T)}:"
    if row.verdict in ("excluded", "unknown"):
        return f"{start} {row.exclude}"
    if row.one_sided:
        how = f"{abs(row.z):.1f} σ on the {'wrong' if row.z > 0 else 'right'} side"
    else:
        how = f"{abs(row.z):.1f} σ ({amount(row.misfit, row.unit)}) off"
    how += ", outside a model's range" * bool(row.extrapolated)
    return f"{start} {how}"
