"""`lithotherm equilibrate`: the stable assemblage of a bulk composition."""

import dataclasses
import json
import math
import warnings
from typing import TYPE_CHECKING

import click

import lithotherm
from lithotherm.cli import quantities
from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError

if TYPE_CHECKING:
    from lithotherm.solver import Equilibrium

NOT_CONVERGED = 1
_NEAREST = 8  # absent phases that the table lists


@click.command()
@click.argument("bulk", nargs=-1, required=True, metavar="FORMULA=MOLES...")
@click.option("-P", "--pressure", required=True, help="With its unit: 14GPa, 20kbar, 1bar.")
@click.option("-T", "--temperature", required=True, help="With its unit: 1700K, 1400C.")
@click.option("--dataset", help="A printed set or a folder. By default, the released dataset.")
@click.option("--only", multiple=True, metavar="PHASE", help="Consider only this; repeatable.")
@click.option("--without", multiple=True, metavar="PHASE", help="Leave this out; repeatable.")
@click.option("--extrapolate", is_flag=True, help="Consider phases outside their range too.")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, in SI.")
def command(
    bulk: tuple[str, ...],
    pressure: str,
    temperature: str,
    dataset: str | None,
    only: tuple[str, ...],
    without: tuple[str, ...],
    extrapolate: bool,
    as_json: bool,
) -> None:
    """Find the assemblage of least Gibbs energy.

    \b
        lithotherm equilibrate MgO=1.76 FeO=0.24 SiO2=1 -P 14GPa -T 1800K

    Exits with 0, or 1 if the minimiser did not converge, or 2 on bad input.
    """
    state = _bulk(bulk), quantities.pressure(pressure), quantities.temperature(temperature)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = lithotherm.load(dataset).equilibrate(
            *state, only=only or None, without=without, extrapolate=extrapolate
        )
    click.echo(_as_json(result) if as_json else _as_text(result))
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
    if not result.converged:
        raise SystemExit(NOT_CONVERGED)


def _bulk(words: tuple[str, ...]) -> dict[str, float]:
    bulk: dict[str, float] = {}
    for word in words:
        name, equals, moles = word.partition("=")
        try:
            bulk[name] = bulk.get(name, 0) + (float(moles) if equals else 1)
        except ValueError:
            raise InputError(f'"{word}" is not FORMULA=MOLES. Write it as MgO=1.76.') from None
    return bulk


def _as_json(result: "Equilibrium") -> str:
    fields = dataclasses.asdict(result)
    potentials = result.chemical_potentials.items()
    fields["chemical_potentials"] = {k: None if math.isnan(v) else v for k, v in potentials}
    return json.dumps(fields, indent=2)


def _as_text(result: "Equilibrium") -> str:
    verdict = "converged" if result.converged else "NOT CONVERGED"
    density = f"density {result.density:.5g} kg/m3"
    lines = [f"{result.P / GPA:g} GPa, {result.T:g} K: {density}, {verdict}", "", "Stable (mol)"]
    for name, moles in result.amounts.items():
        fractions = {end: x for end, x in result.compositions[name].items() if x}
        mixture = ", ".join(f"{end} {x:.4g}" for end, x in fractions.items())
        lines.append(f"  {name:<30}{moles:>12.6g}  {mixture * (len(fractions) > 1)}".rstrip())
    fixed = {k: v for k, v in result.chemical_potentials.items() if not math.isnan(v)}
    nearest = dict(list(result.affinities.items())[:_NEAREST])
    for title, values in [("Chemical potentials", fixed), ("Nearest absent phases", nearest)]:
        if values:
            lines += ["", f"{title} (J/mol)", *(f"  {k:<30}{v:>12.1f}" for k, v in values.items())]
    if result.left_out:
        lines += ["", "Left out", *(f"  {k}: {why}" for k, why in result.left_out.items())]
    return "\n".join(lines)
