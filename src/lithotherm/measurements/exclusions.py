"""Exclude measurements by rule: raw_data/exclusions.csv."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables.reading import read_tables
from lithotherm.measurements import kinds
from lithotherm.measurements.studies import split_pool
from lithotherm.phases import PhaseSet, equation

PLACE = "raw_data/exclusions.csv"
_SELECTORS = ("study", "kind", "subject", "file")


@dataclass(frozen=True)
class Rule:
    """A row of the exclusions file; a blank selector matches any measurement."""

    line: int
    selectors: dict[str, str]
    reason: str


def read_rules(root: str | Path, faults: list[Fault]) -> list[Rule]:
    """Return a project's rules, and add what is wrong with them to `faults`."""
    path, rules = Path(root, PLACE), []
    for table in read_tables([path] if path.exists() else [], ["reason"], faults, root):
        for line, record in table.records((*_SELECTORS, "reason"), ["reason"], faults):
            selectors = {name: record[name] for name in _SELECTORS if record[name]}
            kind = record["kind"]
            if not selectors:
                message = "It would exclude everything. Give a study, kind, subject or file."
                faults.append(table.fault(message, line))
            elif kind and names.key(kind) not in map(names.key, kinds.available()):
                hint = names.suggestion(kind, kinds.available())
                faults.append(table.fault(f'"{kind}" is not a known kind.{hint}', line, "kind"))
            else:
                rules.append(Rule(line, selectors, record["reason"]))
    return rules


def apply_rules(table: pd.DataFrame, rules: list[Rule], phases: PhaseSet) -> list[Fault]:
    """Give the rows that a rule matches its reason, and return a fault for each idle rule.

    A rule that matches nothing is most likely misspelt, and would leave its rows in the fit.
    """
    faults = []
    for rule in rules:
        chosen = pd.Series(True, index=table.index)
        column, hint = "", ""
        for name, wanted in rule.selectors.items():
            present = table[name].unique()
            matching = [cell for cell in present if _matches(name, wanted, cell, phases)]
            chosen &= table[name].isin(matching)
            if not matching:
                column, hint = name, names.suggestion(wanted, present)
        table.loc[chosen & (table["exclude"] == ""), "exclude"] = rule.reason
        if not chosen.any():
            message = f"The rule matches no measurement.{hint or ' Correct it or remove it.'}"
            faults.append(Fault(message, PLACE, rule.line, column))
    return faults


def _matches(selector: str, wanted: str, cell: str, phases: PhaseSet) -> bool:
    if selector == "study":  # a study takes with it every pool that names it
        return {*map(names.key, split_pool(wanted))} <= {*map(names.key, split_pool(cell))}
    if selector == "file":  # a path's end, a folder, or a workbook with all its sheets
        part = "/" + wanted.replace("\\", "/").strip("/")
        return f"{part}/" in f"/{cell}/" or f"{part} [" in f"/{cell}"
    if names.key(wanted) == names.key(cell):
        return True
    if selector != "subject":
        return False
    if "=" not in cell:
        return (phase := phases.find(wanted)) is not None and phase.name == cell
    try:
        own = equation.write(equation.parse(wanted, phases))
        return equation.canonical(own) == equation.canonical(cell)
    except InputError:
        return False
