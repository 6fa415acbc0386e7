"""`lithotherm logk`: the equilibrium constant of a reaction among minerals and solutes."""

import warnings

import click

import lithotherm
from lithotherm.cli import quantities


@click.command()
@click.argument("reaction")
@click.option(
    "-T", "--temperature", multiple=True, default=["25C"], help="300C, 600K; repeatable. [25C]"
)
@click.option(
    "-P", "--pressure", multiple=True, help="1kbar, 50MPa; repeatable. [1 bar, or boiling]"
)
@click.option("--dataset", help="A printed set or a folder. By default, the released dataset.")
def command(
    reaction: str, temperature: tuple[str, ...], pressure: tuple[str, ...], dataset: str | None
) -> None:
    """Print log K of a reaction among minerals and solutes, as CSV.

    \b
        lithotherm logk "quartz = SiO2(aq)" -T 300C -T 500C -P 1kbar

    The error is that of the minerals alone, and blank for a printed set.
    """
    import numpy as np
    import pandas as pd

    from lithotherm.calculations.aqueous import aqueous
    from lithotherm.core.constants import BAR, ZERO_CELSIUS

    kelvin = [quantities.temperature(text) for text in temperature]
    pascal = [[quantities.pressure(text)] for text in pressure]
    minerals = lithotherm.load(dataset)
    P, T = map(np.ravel, aqueous.state(pascal or None, kelvin))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        values = aqueous.log_k(minerals, reaction, P, T)
    errors = np.where(np.isnan(values), np.nan, aqueous.log_k_error(minerals, reaction, P, T))
    table = {"P_bar": P / BAR, "T_C": T - ZERO_CELSIUS, "log_K": values, "log_K_err": errors}
    click.echo(pd.DataFrame(table).round(4).to_csv(index=False, lineterminator="\n"), nl=False)
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
