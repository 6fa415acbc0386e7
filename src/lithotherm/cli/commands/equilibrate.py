"""`lithotherm equilibrate`: the stable assemblage of a bulk composition."""

import dataclasses
import json
import math
import warnings
from typing import TYPE_CHECKING, Any

import click

import lithotherm
from lithotherm.cli import quantities, spans
from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError

if TYPE_CHECKING:
    from lithotherm.solver import Equilibrium

NOT_CONVERGED = 1
_NEAREST = 8  # absent phases that the table lists
_MOST_POINTS = 100_000


@click.command()
@click.argument("bulk", nargs=-1, required=True, metavar="FORMULA=AMOUNT...")
@click.option("-P", "--pressure", required=True, help="Such as 14GPa, or 2kbar:10kbar:2kbar.")
@click.option("-T", "--temperature", required=True, help="Such as 1700K, or 500C,600C.")
@click.option("--dataset", help="A printed set or a folder. By default, the released dataset.")
@click.option(
    "--basis",
    type=click.Choice(["mol", "wt"]),
    default="mol",
    help="The amounts are moles, or weights such as wt%.",
)
@click.option("--only", multiple=True, metavar="PHASE", help="Consider only this; repeatable.")
@click.option("--without", multiple=True, metavar="PHASE", help="Leave this out; repeatable.")
@click.option("--using", multiple=True, metavar="PHASE", help="Consider this too; repeatable.")
@click.option("--excess", multiple=True, metavar="PHASE", help="Saturate in this; repeatable.")
@click.option("--activity", multiple=True, metavar="PHASE=A", help="Such as H2O=0.5; repeatable.")
@click.option("--buffer", help="Fix the fugacity of oxygen, as QFM or NNO+1.")
@click.option("--extrapolate", is_flag=True, help="Consider phases outside their range too.")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, in SI.")
def command(
    bulk: tuple[str, ...],
    pressure: str,
    temperature: str,
    dataset: str | None,
    only: tuple[str, ...],
    activity: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Find the assemblage of least Gibbs energy.

    \b
        lithotherm equilibrate MgO=1.76 FeO=0.24 SiO2=1 -P 14GPa -T 1800K
        lithotherm equilibrate SiO2=64 Al2O3=20 FeO=7 MgO=2.5 K2O=4 --basis wt \\
            --excess H2O --dataset white2014 -P 6kbar -T 500C:700C:50C

    A list or FROM:TO:STEP gives a line for each P and T.
    Exits with 0, or 1 if the minimiser did not converge, or 2 on bad input.
    """
    amounts = _pairs(bulk, "FORMULA=MOLES. Write it as MgO=1.76")
    activities = _pairs(activity, "PHASE=ACTIVITY. Write it as H2O=0.5", repeats=False)
    P, T = _values(pressure, quantities.pressure), _values(temperature, quantities.temperature)
    if len(P) * len(T) > _MOST_POINTS:
        raise InputError(f"That is {len(P) * len(T):,} points. Ask for at most {_MOST_POINTS:,}.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = lithotherm.load(dataset).equilibria(
            amounts, [[one] for one in P], T, only=only or None, activities=activities, **options
        )
    if _is_list(pressure) or _is_list(temperature):
        text = _json(results) if as_json else "\n".join(map(_as_line, results))
    else:
        text = _json(results[0]) if as_json else _as_text(results[0])
    click.echo(text)
    for warning in caught:
        click.echo(f"Warning: {warning.message}", err=True)
    if not all(result.converged for result in results):
        raise SystemExit(NOT_CONVERGED)


def _is_list(text: str) -> bool:
    return ":" in text or "," in text


def _values(text: str, read: spans.Reader) -> list[float]:
    return spans.steps(text, read) if _is_list(text) else [read(text)]


def _pairs(words: tuple[str, ...], form: str, repeats: bool = True) -> dict[str, float]:
    """Read NAME=NUMBER, where a name alone is 1. The numbers of a name that `repeats` add up."""
    found: dict[str, float] = {}
    for word in words:
        name, equals, number = word.partition("=")
        if name in found and not repeats:
            raise InputError(f"{name} is given twice. Give it once.")
        try:
            found[name] = found.get(name, 0) + (float(number) if equals else 1)
        except ValueError:
            raise InputError(f'"{word}" is not {form}.') from None
    return found


def _json(results: "Equilibrium | list[Equilibrium]") -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(own) for key, own in value.items()}
        return None if isinstance(value, float) and math.isnan(value) else value

    if isinstance(results, list):
        return json.dumps([plain(dataclasses.asdict(one)) for one in results], indent=2)
    return json.dumps(plain(dataclasses.asdict(results)), indent=2)


def _as_line(result: "Equilibrium") -> str:
    """Return the solids with their vol%, and then the other phases."""
    phases = [f"{result.minerals[name]} {100 * mode:.3g}%" for name, mode in result.modes.items()]
    phases += [result.minerals[name] for name in result.amounts if name not in result.modes]
    verdict = "" if result.converged else "NOT CONVERGED: "
    return f"{result.P / GPA:g} GPa, {result.T:g} K: {verdict}{', '.join(phases)}"


def _as_text(result: "Equilibrium") -> str:
    verdict = "converged" if result.converged else "NOT CONVERGED"
    density = f"density {result.density:.5g} kg/m3"
    lines = [f"{result.P / GPA:g} GPa, {result.T:g} K: {density}, {verdict}", "", "Stable (mol)"]
    for name, moles in result.amounts.items():
        shown = {end: x for end, x in result.compositions[name].items() if x}
        mixture = ", ".join(f"{end} {x:.4g}" for end, x in shown.items()) if len(shown) > 1 else ""
        lines.append(f"  {_label(result, name):<30}{moles:>12.6g}  {mixture}".rstrip())
    modes = {_label(result, name): 100 * mode for name, mode in result.modes.items()}
    fixed = {k: v for k, v in result.chemical_potentials.items() if not math.isnan(v)}
    for title, values, form in [
        ("Modes (vol% of the solids)", modes, ".2f"),
        ("Taken up from outside (mol)", result.taken_up, ".6g"),
        ("Chemical potentials (J/mol)", fixed, ".1f"),
        ("Nearest absent phases (J/mol)", dict(list(result.affinities.items())[:_NEAREST]), ".1f"),
    ]:
        if values:
            lines += ["", title, *(f"  {k:<30}{v:>12{form}}" for k, v in values.items())]
    for title, texts in [("Models", result.models), ("Left out", result.left_out)]:
        if texts:
            lines += ["", title, *(f"  {name}: {text}" for name, text in texts.items())]
    return "\n".join(lines)


def _label(result: "Equilibrium", name: str) -> str:
    word = result.minerals[name]
    return name if name.rstrip(" 0123456789") == word or name == word else f"{word} ({name})"
