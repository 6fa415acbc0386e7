"""Compare the systems, gather all checks, and rank their findings."""

from pathlib import Path

import click

from lithotherm.consistency import calibration, findings, suite
from lithotherm.dataset import store
from lithotherm.dataset.printed import load_printed
from lithotherm.diagrams import consistency as figures
from lithotherm.io import files
from lithotherm.retrieval.settings import JOINT
from lithotherm.workflow.config import load_config


@click.command()
@click.option("--config", type=Path, required=True)
@click.option("--results", type=Path, required=True)
@click.option("--output", type=Path, required=True)
@click.argument("parts", type=Path, nargs=-1)
def command(config: Path, results: Path, output: Path, parts: tuple[Path, ...]) -> None:
    project = load_config(config)
    settings, joint = project.section("consistency"), store.load(results / "dataset")
    others = {
        name: store.load(results / "systems" / name) for name in project.fits if name != JOINT
    }
    printed = dict.fromkeys(fit.compare for fit in project.fits.values() if fit.compare)
    others |= {name: load_printed(name, config.parent) for name in printed}
    with files.atomic_folder(output) as draft:
        suite.write(suite.tables_of(suite.system_checks(joint, others, settings)), draft)
        tables = suite.gather([*parts, draft])
        known = suite.known_findings(results / "published")
        tables[suite.FINDINGS] = findings.ranked(tables[suite.FINDINGS], known, settings)
        tables["calibration"] = calibration.summarise(tables["held_out"])
        suite.write(tables, draft)
        for name, figure in figures.draw(tables):
            figure.savefig(draft / f"{name}.png")
