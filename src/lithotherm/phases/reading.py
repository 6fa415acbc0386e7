"""Read phase files: one row a phase, one column a parameter."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from lithotherm import models
from lithotherm.core import formula, names, units
from lithotherm.core.constants import GPA
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import numbers
from lithotherm.io.tables.reading import read_tables
from lithotherm.io.tables.table import Table
from lithotherm.models import excess
from lithotherm.models.base import Range
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.phase import Phase
from lithotherm.phases.solution import Solution

NOT_A_PHASE_FILE = "This is not a phase file, which has the columns phase and model."

_LIMITS = {"T_min_K": ("T_min", 1), "T_max_K": ("T_max", 1), "P_max_GPa": ("P_max", GPA)}
_COLUMNS = ("phase", "model", "formula", "components", "source", "note", "aliases", *_LIMITS)
_WITH_UNIT = re.compile(r"(.*?) ?(?:\[(.*)\]|\((.*)\))?")
_SOURCE_OF = re.compile(r"(?i)(.+)[ _]source")


def read_phases(paths: Iterable[str | Path], root: str | Path | None = None) -> PhaseSet:
    """Read files, and all the files in folders, or raise InputError with all their faults.

    The columns are phase, model, formula (or, for a solution, components as "a; b"), source,
    and optionally note, aliases ("a; b"), T_min_K, T_max_K and P_max_GPa. Each other column is a
    parameter, in SI or as `name [unit]`, or the source of one, as `name source`. A blank is an
    absent parameter, and `fit` is a value that the fit must find. A row replaces one of the same
    name from an earlier folder. Faults name their files relative to `root`.
    """
    faults: list[Fault] = []
    rows: dict[tuple[bool, str], _Row] = {}
    first_in_folder: dict[tuple[Path, bool, str], _Row] = {}
    for table in read_tables(paths, ["phase", "model"], faults, root):
        for row in _rows_of(table, faults):
            key = (bool(row.text["components"]), names.key(row.name))
            first = first_in_folder.setdefault((table.path.parent, *key), row)
            if first is not row:
                where = f"line {first.line} of {first.table.file}"
                row.refuse("phase", f'"{row.name}" is already in this folder, at {where}.')
            rows[key] = row
    written = [row for (mixes, _), row in rows.items() if not mixes]
    pure = PhaseSet(filter(None, (row.pure_phase() for row in written)))
    refused = {names.key(row.name) for row in written if row.name not in pure.pure}
    solutions = [row.solution(pure, refused) for (mixes, _), row in rows.items() if mixes]
    if faults:
        raise InputError(faults)
    return PhaseSet([*pure, *filter(None, solutions)])


def _rows_of(table: Table, faults: list[Fault]) -> Iterator[_Row]:
    known = {names.key(column): column for column in _COLUMNS}
    header = [known.get(names.key(cell), cell) for cell in table.header]
    if not {"phase", "model"} <= set(header):
        faults.append(table.fault(NOT_A_PHASE_FILE))
        return
    for line, cells in zip(table.lines, table.rows, strict=True):
        yield _Row(table, line, dict(zip(header, cells, strict=True)), faults)


def _listed(cell: str) -> tuple[str, ...]:
    return tuple(name for part in cell.split(";") if (name := part.strip()))


class _Row:
    """One row of a phase file. Its methods add what is wrong with it to `faults`."""

    def __init__(self, table: Table, line: int, cells: dict[str, str], faults: list[Fault]) -> None:
        self.table, self.line, self.faults = table, line, faults
        self.text = {column: cells.pop(column, "") for column in _COLUMNS}
        self.cells = {c: cell for c, cell in cells.items() if cell.casefold() not in numbers.BLANKS}
        self.name = self.text["phase"]
        if not re.fullmatch(r"[^\W\d][^+=;]*", self.name):
            self.refuse("phase", 'A name starts with a letter, and has no "+", "=" or ";".')

    def refuse(self, column: str, message: str) -> None:
        self.faults.append(self.table.fault(message, self.line, column))

    def pure_phase(self) -> Phase | None:
        model = self._model_name(models.available(), "pure phase")
        try:
            formula.parse(text := formula.tidy(self.text["formula"]))
        except ValueError as error:
            self.refuse("formula", str(error))
            return None
        if model is None:
            return None
        phase = Phase(self.name, text, model, {}, self._limits(models.get(model).limits))
        count = len(self.faults)
        phase = replace(phase, **self._details(phase, list(phase.model.parameters)))
        if len(self.faults) == count:
            for name, parameter in phase.model.parameters.items():
                if parameter.required and name not in phase.values:
                    self.refuse(name, f'The model {model} needs it. Give a value, or "fit".')
        if len(self.faults) == count:
            for problem in phase.model.problems({**phase.values, "atoms": phase.atoms}):
                self.refuse(*problem)
        return phase

    def solution(self, pure: PhaseSet, refused: set[str]) -> Solution | None:
        model = self._model_name(excess.available(), "solution")
        components = _listed(self.text["components"])
        try:
            found = pure.each(name for name in components if names.key(name) not in refused)
        except InputError as error:
            for fault in error.faults:
                self.refuse("components", fault.message)
            return None
        if model is None or len(found) < len(components):
            return None
        ends = tuple(pure.pure[end.name] for end in found)
        if len(set(ends)) < max(len(ends), 2):
            self.refuse("components", 'Name two or more different end-members, as "a; b".')
        solution = Solution(self.name, ends, model, {}, self._limits(excess.get(model).limits))
        count = len(self.faults)
        solution = replace(solution, **self._details(solution, ["sites"]))
        if len(self.faults) == count:
            for problem in solution.model.problems(solution.values, len(ends)):
                self.refuse(*problem)
        return solution

    def _model_name(self, available: tuple[str, ...], of: str) -> str | None:
        given = self.text["model"]
        found = next((name for name in available if names.key(name) == names.key(given)), None)
        if found is None:
            hint = names.suggestion(given, available) or f" Those are {', '.join(available)}."
            self.refuse("model", f'"{given}" is not a model of a {of}.{hint}')
        return found

    def _limits(self, limits: Range) -> Range:
        for column, (name, size) in _LIMITS.items():
            if not math.isnan(value := self._number(column, self.text[column])):
                limits = replace(limits, **{name: value * size})
        if not (0 <= limits.T_min < limits.T_max and limits.P_min < limits.P_max):
            self.refuse("", f"Its range, {limits}, is empty or below zero.")
        return limits

    def _number(self, column: str, cell: str) -> float:
        try:
            value, error = numbers.parse(cell, self.table.marks)
        except ValueError as problem:
            self.refuse(column, str(problem))
            return math.nan
        if not math.isnan(error):
            self.refuse(column, "A phase file takes no errors. Give it as a prior in the config.")
        return value

    def _details(self, phase: Phase | Solution, usual: list[str]) -> dict:
        """Return the fields that pure phases and solutions share."""
        values: dict[str, float] = {}
        sources = {}
        for column, cell in self.cells.items():
            of_source, parts = _SOURCE_OF.fullmatch(column), _WITH_UNIT.fullmatch(column)
            assert parts  # any text matches
            label = of_source[1] if of_source else parts[1]
            spellings = [label, *(name for name in usual if names.key(name) == names.key(label))]
            spellings += [label.upper(), label.lower(), label.capitalize()]
            name = next(filter(phase.parameter, spellings), None)
            if name is None:
                hint = names.suggestion(label, [*usual, *_COLUMNS])
                message = f"The model {phase.model_name} has no such parameter.{hint}"
                self.refuse(column, message)
            elif of_source:
                sources[name] = cell
            elif name in values:
                self.refuse(column, f"An earlier column already gives {name}.")
            else:
                values[name] = self._value(phase, name, parts[2] or parts[3], column)
        text = {name: self.text[name] for name in ("source", "note")}
        return text | {
            "values": values,
            "sources": sources,
            "aliases": _listed(self.text["aliases"]),
        }

    def _value(self, phase: Phase | Solution, name: str, unit: str | None, column: str) -> float:
        parameter, cell = phase.parameter(name), self.cells[column]
        assert parameter
        try:
            size = units.factor(unit, parameter.unit) if unit else 1
        except ValueError as error:
            self.faults.append(self.table.fault(str(error), column=column))
            return math.nan
        value = math.nan if cell.casefold() == "fit" else self._number(column, cell) * size
        if value < parameter.lower or value > parameter.upper:
            span = f"{parameter.lower:g} to {parameter.upper:g}"
            self.refuse(column, f"It comes to {value:g} in SI, outside its limits of {span}.")
        return value
