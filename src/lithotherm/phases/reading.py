"""Read phase files: a row a phase, and the two tables that define solutions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables import finding
from lithotherm.io.tables.reading import read_tables
from lithotherm.io.tables.table import Table
from lithotherm.phases import sets, solution_tables
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.rows import PhaseRow
from lithotherm.phases.solution import Solution
from lithotherm.phases.solution_rows import EndMemberRow, InteractionRow

NOT_A_PHASE_FILE = "This is not a phase file, which has the columns phase and model."

_Long = TypeVar("_Long", EndMemberRow, InteractionRow)


def read_phases(paths: Iterable[str | Path], root: str | Path | None = None) -> PhaseSet:
    """Read files, and all the files in folders, or raise InputError with all their faults.

    The columns are phase, model, formula (or, for a solution, components as "a; b"), source,
    and optionally note, aliases ("a; b"), T_min_K, T_max_K and P_max_GPa. Each other column is a
    parameter, in SI or as `name [unit]`, or the source of one, as `name source`. A blank is an
    absent parameter, and `fit` is a value that the fit must find. A row replaces one of the same
    name from an earlier folder. docs/solutions.md describes the tables of solutions and
    `set.yaml`. Faults name their files relative to `root`.
    """
    found, read = _Definitions(), set[Path]()
    choice, governed = None, set[tuple[bool, str]]()
    for source in sets.sources(paths, root):
        files = [file for file in finding.table_files([source.path]) if file not in read]
        read.update(files)
        for table in read_tables(files, ["phase", "model", "solution"], found.faults, root):
            found.add(table)
        if source.settings.considered is not None:
            choice, governed = source, found.keys()
    phases = found.phases()
    if found.faults:
        raise InputError(found.faults)
    return _considering(phases, choice, governed) if choice else phases


class _Definitions:
    """The rows that stand, of all the tables read so far. Names are in the form of their keys."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.rows: dict[tuple[bool, str], PhaseRow] = {}  # by whether it is a solution, and name
        self.end_members: dict[str, list[EndMemberRow]] = {}
        self.interactions: dict[str, list[InteractionRow]] = defaultdict(list)
        self._first_in_folder: dict[tuple[Path, bool, str], PhaseRow] = {}
        self._solutions: dict[str, None] = {}  # in the order in which they were met

    def keys(self) -> set[tuple[bool, str]]:
        return {*self.rows, *((True, name) for name in self.end_members)}

    def add(self, table: Table) -> None:
        header = {names.key(cell) for cell in table.header}
        if {"phase", "model"} <= header:
            for row in PhaseRow.all_of(table, self.faults):
                self._add_phase(row)
        elif header & {"endmember", "madeof"} or {"solution", "sites"} <= header:
            for end in self._sound(EndMemberRow, table):
                self._redefine(key := names.key(end.name), table.path.parent)
                self.end_members.setdefault(key, []).append(end)
        elif "solution" in header and header & {"first", "second"}:
            for pair in self._sound(InteractionRow, table):
                self.interactions[names.key(pair.name)].append(pair)
        else:
            self.faults.append(table.fault(NOT_A_PHASE_FILE))

    def phases(self) -> PhaseSet:
        all_read = not self.faults  # or else a solution may lack rows only for that reason
        written = [row for (mixes, _), row in self.rows.items() if not mixes]
        pure = PhaseSet(filter(None, (row.pure_phase() for row in written)))
        refused = {names.key(row.name) for row in written if row.name not in pure.pure}
        solutions = {key: self._solution(key, pure, refused, all_read) for key in self._solutions}
        known = [solution.name for solution in solutions.values() if solution]
        for key in self.interactions.keys() - solutions.keys() if all_read else ():
            for pair in self.interactions[key]:
                hint = names.suggestion(pair.name, known)
                pair.refuse("solution", f'"{pair.name}" is not a known solution.{hint}')
        for key, solution in solutions.items():
            if solution and (other := solution.instead_of):
                if names.key(other) == key or names.key(other) not in solutions:
                    message = f'"{other}" is not another solution.{names.suggestion(other, known)}'
                    self.rows[True, key].refuse("instead_of", message)
                elif usual := solutions[names.key(other)]:
                    solutions[key] = replace(solution, instead_of=usual.name)
                    if usual.instead_of:
                        message = f'{other} is an alternative too. Name "{usual.instead_of}".'
                        self.rows[True, key].refuse("instead_of", message)
        return PhaseSet([*pure, *filter(None, solutions.values())])

    def _sound(self, kind: type[_Long], table: Table) -> Iterator[_Long]:
        self.faults += (wrong := kind.header_faults(table))
        return (row for row in (() if wrong else kind.all_of(table, self.faults)) if row.is_sound)

    def _add_phase(self, row: PhaseRow) -> None:
        key, folder = (row.is_solution, names.key(row.name)), row.table.path.parent
        first = self._first_in_folder.setdefault((folder, *key), row)
        if first is not row:
            row.refuse("phase", f'"{row.name}" is already in this folder, at {first.place}.')
        if row.text["components"]:
            self._redefine(key[1], folder)
        elif row.is_solution:
            self._solutions.setdefault(key[1])
        self.rows[key] = row

    def _redefine(self, key: str, folder: Path) -> None:
        """Forget what other folders said of a solution."""
        self._solutions.setdefault(key)
        if (own := self.rows.get((True, key))) and own.table.path.parent != folder:
            del self.rows[True, key]
        if (ends := self.end_members.get(key)) and ends[0].table.path.parent != folder:
            del self.end_members[key]
        self.interactions[key] = [
            r for r in self.interactions[key] if r.table.path.parent == folder
        ]

    def _solution(
        self, key: str, pure: PhaseSet, refused: set[str], all_read: bool
    ) -> Solution | None:
        own = self.rows.get((True, key))
        on_sites = [rows[0].name for rows in self.end_members.values()]
        if rows := self.end_members.get(key):
            every = [*on_sites, *(row.name for (mixes, _), row in self.rows.items() if mixes)]
            solution = solution_tables.solution_on_sites(rows, own, pure, refused, every)
        elif own and not own.text["components"]:
            remedy = 'Name two or more different end-members, as "a; b", or give them rows.'
            if all_read:
                own.refuse("components", remedy + names.suggestion(own.name, on_sites))
            return None
        else:
            assert own
            solution = own.solution(own.components(pure, refused))
        return solution and solution_tables.with_interactions(solution, self.interactions[key])


def _considering(
    phases: PhaseSet, source: sets.Source, governed: set[tuple[bool, str]]
) -> PhaseSet:
    """Mark the phases that a set had when it chose among them, and did not choose."""
    chosen, faults = set(), []
    for at, name in enumerate(source.settings.considered or ()):
        try:
            chosen.add(phases.solution_first(name).key)
        except InputError as error:
            faults += [source.document.fault(["considered", at], f.message) for f in error.faults]
    if faults:
        raise InputError(faults)
    return PhaseSet(
        replace(phase, considered=phase.key in chosen)
        if (isinstance(phase, Solution), names.key(phase.name)) in governed
        else phase
        for phase in phases
    )
