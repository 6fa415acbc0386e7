"""`lithotherm table`: the properties of a phase against temperature and pressure."""

import math
import sys
from pathlib import Path

import click
import numpy as np
import pandas as pd

import lithotherm
from lithotherm.cli import spans
from lithotherm.cli.quantities import pressure, temperature
from lithotherm.core.constants import P_REF, T_REF
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset, quantities
from lithotherm.io import files
from lithotherm.models.base import Range
from lithotherm.phases import Phase

_MOST_ROWS, _MOST_CURVES = 100_000, 12
_PLOT_FORMATS = (".png", ".pdf", ".svg")


@click.command()
@click.argument("phase")
@click.option("-T", "--temperature", "temperatures", help="Such as 298.15K,400K:1600K:100K.")
@click.option("-P", "--pressure", "pressures", help="Such as 0GPa:10GPa:1GPa. By default, 1bar.")
@click.option("--dataset", help="A printed set or a folder. By default, the released dataset.")
@click.option("--csv", is_flag=True, help="Print CSV at full precision, with the errors.")
@click.option("--plot", type=Path, help="Draw the properties too, in a .png, .pdf or .svg file.")
def command(
    phase: str,
    temperatures: str | None,
    pressures: str | None,
    dataset: str | None,
    csv: bool,
    plot: Path | None,
) -> None:
    """Tabulate the properties of a pure phase.

    \b
        lithotherm table kyanite --dataset melekhova2002 -T 100K:2000K:100K

    -T and -P take values and FROM:TO:STEP, with units and joined by commas. Without -T, the
    table spans the phase's range. Rows outside that range are flagged.
    """
    loaded = lithotherm.load(dataset)
    found = quantities.pure_phase(loaded, phase)
    P = spans.steps(pressures, pressure) if pressures else [P_REF]
    T = spans.steps(temperatures, temperature) if temperatures else _usual(found.limits)
    if len(P) * len(T) > _MOST_ROWS:
        raise InputError(f"That is {len(P) * len(T)} rows; the most is {_MOST_ROWS}.")
    table = quantities.table(loaded, phase, P, T, with_errors=csv)
    if plot:
        _plot(loaded, found, P, T, plot)
    if csv:
        table.to_csv(sys.stdout, index=False, lineterminator="\n")
    else:
        click.echo(f"{found.name} ({found.formula}), model {found.model_name}, {loaded.name}\n")
        click.echo(_as_text(table))
    if outside := table["flag"].str.contains("extrapolated").sum():
        count = f"{outside} of {len(table)} rows"
        click.echo(f"Warning: {count} lie outside {found.limits}.", err=True)


def _usual(limits: Range) -> list[float]:
    """Return 298.15 K and the round hundreds within a range."""
    hundreds = range(math.ceil(max(limits.T_min, 1) / 100), math.floor(limits.T_max / 100) + 1)
    return sorted([T_REF, *(100.0 * n for n in hundreds)])


def _as_text(table: pd.DataFrame) -> str:
    columns = [["P", "GPa", *table["P_GPa"].map("{:g}".format)]]
    columns.append(["T", "K", *table["T_K"].map("{:g}".format)])
    for name, quantity in quantities.QUANTITIES.items():
        if (values := table.get(name + quantity.suffix)) is not None:
            cells = ("-" if np.isnan(v) else f"{v:z.{quantity.decimals}f}" for v in values)
            unit = quantity.suffix.removeprefix("_").replace("_per_", "/").replace("_", "/")
            columns.append([name.replace("_minus_", "-"), unit, *cells])
    widths = [max(map(len, column)) for column in columns]
    rows = zip(zip(*columns, strict=True), ["", "", *table["flag"]], strict=True)
    return "\n".join("  ".join([*map(str.rjust, row, widths), flag]).rstrip() for row, flag in rows)


def _plot(dataset: Dataset, phase: Phase, P: list[float], T: list[float], path: Path) -> None:
    """Draw along whichever of P and T has more values."""
    import matplotlib  # here, so that a table alone starts quickly

    from lithotherm.diagrams.drawing import property_plot, style

    along, span, levels = ("P", P, T) if len(set(P)) > len(set(T)) else ("T", T, P)
    if path.suffix.lower() not in _PLOT_FORMATS:
        raise InputError(f"--plot takes a name that ends in {', '.join(_PLOT_FORMATS)}.")
    if min(span) == max(span) or len(levels) > _MOST_CURVES:
        raise InputError(f"A plot needs a span of T or P, and at most {_MOST_CURVES} of the other.")
    paths = property_plot.Paths(along, (min(span), max(span)), levels)
    names = [
        name
        for name in quantities.QUANTITIES
        if name != "G" and not np.isnan(quantities.values(phase, name, *paths.conditions())).all()
    ]
    if not names:
        raise InputError(f"{phase.name} has no values to plot. It holds for {phase.limits}.")
    try:
        with matplotlib.rc_context(style.RC), files.atomic_file(path) as draft:
            figure = property_plot.draw_properties(dataset, phase, names, paths, dataset.residuals)
            figure.savefig(draft)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
