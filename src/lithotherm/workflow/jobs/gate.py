"""Fail if a check found what the config says must fail the build."""

from pathlib import Path

import click
import pandas as pd

from lithotherm.core.errors import InputError


@click.command()
@click.option("--findings", type=Path, required=True)
def command(findings: Path) -> None:
    table = pd.read_parquet(findings)
    failing = table[table["fails"]]
    if len(failing):
        lines = [f"  [{row.check}] {row.text}" for row in failing.itertuples()]
        remedy = "See results/report/consistency.html, and `consistency` in the config."
        raise InputError("\n".join(["These findings fail the build:", *lines, remedy]))
