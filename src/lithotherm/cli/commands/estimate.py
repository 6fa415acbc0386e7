"""`lithotherm estimate`: the properties of a mineral that nobody has measured."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING

import click

from lithotherm.core.errors import InputError

if TYPE_CHECKING:
    from lithotherm.estimation.request import Row

# Each quantity's label, the size of its unit in SI, and its decimals.
_SHOWN = {
    "entropy": ("S, J/(mol K)", 1, 1),
    "volume": ("V, cm3/mol", 1e-6, 2),
    "heat_capacity": ("Cp, J/(mol K)", 1, 1),
    "gibbs": ("G = H - TS, kJ/mol", 1e3, 1),
    "enthalpy": ("H, kJ/mol", 1e3, 1),
}


@click.command()
@click.argument("formula")
@click.option("--analogue", help='Minerals of like structure: gehlenite, "talc + 2 diopside".')
@click.option("--structure", help="Its structural class, if there is no analogue to give it.")
@click.option("--volume", type=float, help="Its measured volume, in cm3/mol.")
@click.option("--dataset", help="The printed set or folder of the analogues. [helgeson1978]")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, in SI.")
def command(
    formula: str,
    analogue: str | None,
    structure: str | None,
    volume: float | None,
    dataset: str | None,
    as_json: bool,
) -> None:
    """Estimate S, V, Cp, G and H of a mineral at 1 bar.

    \b
        lithotherm estimate Ca2MgSi2O7 --analogue gehlenite --volume 92.81

    Every rule that applies is listed, the best first, with one standard deviation. Write water
    that is held as molecules as (H2O)n.
    """
    from lithotherm.estimation.request import estimate

    if volume is not None and not 0 < volume < math.inf:
        raise InputError(f"The volume must be above 0 cm3/mol, not {volume:g}.")
    rows = estimate(formula, analogue, structure, volume and volume * 1e-6, dataset)
    click.echo(json.dumps([row._asdict() for row in rows], indent=2) if as_json else _as_text(rows))


def _as_text(rows: list[Row]) -> str:
    lines = []
    for quantity, T in dict.fromkeys((row.quantity, row.T) for row in rows):
        label, unit, decimals = _SHOWN[quantity]
        lines.append(f"{label}, at {T:g} K")
        lines += [
            f"  {row.value / unit:>10.{decimals}f} ± {row.error / unit:<7.{decimals}f}"
            f"{row.rule}: {row.basis}"
            for row in rows
            if (row.quantity, row.T) == (quantity, T)
        ]
    return "\n".join(lines)
