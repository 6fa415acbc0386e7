"""`lithotherm project`: a phase in the form of another model."""

import click
import pandas as pd

import lithotherm
from lithotherm.cli import spans
from lithotherm.cli.quantities import pressure, temperature
from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError
from lithotherm.dataset import quantities
from lithotherm.estimation.projection import Projection, project
from lithotherm.io import files
from lithotherm.models.base import Range
from lithotherm.phases import Phase


@click.command()
@click.argument("phase")
@click.argument("model")
@click.option("-T", "--temperature", "temperatures", required=True, help="Such as 298K:1800K.")
@click.option("-P", "--pressure", "pressures", default="1bar", help="Such as 1bar:5GPa, or 1bar.")
@click.option("--dataset", help="A printed set or a folder. By default, the released dataset.")
@click.option("--start", multiple=True, metavar="NAME=VALUE", help="Fit this from here, in SI.")
@click.option("--fix", multiple=True, metavar="NAME=VALUE", help="Hold this parameter, in SI.")
@click.option("--csv", is_flag=True, help="Print a phase file; the errors go to standard error.")
def command(
    phase: str,
    model: str,
    temperatures: str,
    pressures: str,
    dataset: str | None,
    start: tuple[str, ...],
    fix: tuple[str, ...],
    csv: bool,
) -> None:
    """Fit another model's form to a phase, and report the largest errors.

    \b
        lithotherm project kyanite helgeson --dataset melekhova2002 -T 298K:1500K
    """
    span = Range(*spans.span(temperatures, temperature), *spans.span(pressures, pressure))
    if not 0 < span.T_min < span.T_max:
        raise InputError("-T must be a span above 0 K, such as 298K:1800K.")
    original = quantities.pure_phase(lithotherm.load(dataset), phase)
    result = project(original, model, span, start=_values(start), fixed=_values(fix))
    if csv:
        click.echo(_as_phase_file(result), nl=False)
    else:
        click.echo(f"{original.name} as {model}, over {span}\n\n{_parameters(result.phase)}\n")
    click.echo(_errors(result), err=csv)
    if span & original.limits != span:
        click.echo(f"Warning: {original.name} holds for {original.limits} only.", err=True)


def _values(words: tuple[str, ...]) -> dict[str, float]:
    values = {}
    for word in words:
        name, _, value = word.partition("=")
        try:
            values[name] = float(value)
        except ValueError:
            raise InputError(f'"{word}" is not NAME=VALUE. Write it as K0_prime=4.') from None
    return values


def _parameters(phase: Phase) -> str:
    units = {name: found.unit for name in phase.values if (found := phase.parameter(name))}
    return "\n".join(f"  {n:<16}{phase.values[n]:>17.9g}  {unit}" for n, unit in units.items())


def _errors(result: Projection) -> str:
    lines = [f"  {'Error in':<16}{'largest':>11}{'rms':>11}  {'unit':<11}largest at"]
    for row in result.errors.itertuples():
        sizes, place = (
            f"{row.largest:>11.3g}{row.rms:>11.3g}",
            f"{row.P / GPA:g} GPa, {row.T:.0f} K",
        )
        lines.append(f"  {row.Index:<16}{sizes}  {row.unit:<11}{place}")
    return "\n".join(lines)


def _as_phase_file(result: Projection) -> str:
    phase, span = result.phase, result.phase.limits
    row = {"phase": phase.name, "model": phase.model_name, "formula": phase.formula}
    limits = {"T_min_K": span.T_min, "T_max_K": span.T_max, "P_max_GPa": span.P_max / GPA}
    note = f"The largest error in G is {result.gibbs_error:.3g} J/mol"
    table = pd.DataFrame([{**row, **phase.values, **limits, "source": phase.source, "note": note}])
    return str(files.spreadsheet_safe(table).to_csv(index=False, lineterminator="\n"))
