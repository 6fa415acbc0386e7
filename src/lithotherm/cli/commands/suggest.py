"""`lithotherm suggest`."""

import click


@click.command("suggest")
@click.argument("target")
@click.option("--dataset", help="A dataset's folder.  [default: the released dataset]")
@click.option("--top", type=click.IntRange(1), default=10, show_default=True)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in SI and at full precision.")
def command(target: str, dataset: str | None, top: int, as_csv: bool) -> None:
    """Rank the experiments that would most reduce the error of TARGET, a phase or a reaction."""
    from lithotherm import load
    from lithotherm.consistency.findings import place
    from lithotherm.consistency.next_experiment import Planner
    from lithotherm.io import files

    table = Planner(load(dataset)).rank(target, top)
    if as_csv:
        click.echo(files.spreadsheet_safe(table).to_csv(index=False), nl=False)
        return
    if table.empty:
        click.echo(f"No further bracket on a curve that has been run would improve {target}.")
        return
    now = table["error_now"][0]
    click.echo(f"The error in G of {target} is {now:.0f} J/mol. One more tight reversal would cut:")
    for row in table.itertuples():
        fluid = f", x_CO2 {row.x_CO2:.2g}" if row.x_CO2 > 0 else ""
        click.echo(f"{100 * row.reduction:5.1f} %  {row.reaction}, at {place(row.P, row.T)}{fluid}")
