"""The rows of the two tables that define solutions: end-members and interactions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

import numpy as np

from lithotherm.core import names
from lithotherm.core.errors import Fault
from lithotherm.io.tables import numbers
from lithotherm.io.tables.table import Table
from lithotherm.models.base import Parameter
from lithotherm.models.excess import van_laar
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.end_member import EndMember, MadeEndMember
from lithotherm.phases.phase import Phase
from lithotherm.phases.rows import NAME, NOT_A_NAME, WITH_UNIT, Row
from lithotherm.phases.sites import Occupancy, parse_occupancy
from lithotherm.phases.solution import OFFSETS

VAN_LAAR = "van_laar"
_END_NAME = re.compile(r"[^\W\d][^+=;,:()]*")
# With no unit in its header, a column's largest value lies within these multiples of its scale.
_LIKELY_IN_SI = (1e-2, 1e2)


class _LongRow(Row):
    """A row that gives some parameters of a solution."""

    required: tuple[str, ...]
    parameters: Mapping[str, Parameter]

    def __init__(self, table: Table, line: int, cells: dict[str, str], faults: list[Fault]) -> None:
        super().__init__(table, line, cells, faults)
        self.name, count = self.text["solution"], len(faults)
        for column in self.required:
            if not self.text[column]:
                self.refuse(column, "It is blank.")
        if self.name and not NAME.fullmatch(self.name):
            self.refuse("solution", NOT_A_NAME)
        self.is_sound = len(faults) == count
        self.values = {}
        for column in self.cells:
            term, unit = self._term_of(column)
            self.values[term] = self.value(self.parameters[term], unit, column)

    @classmethod
    def header_faults(cls, table: Table) -> list[Fault]:
        header, known = cls.header_of(table), [*cls.columns, *cls.parameters]
        faults = [
            table.fault(f'The column "{c}" is missing.') for c in cls.required if c not in header
        ]
        seen = set()
        for at, column in enumerate(header):
            term, unit = (column, None) if column in cls.columns else cls._term_of(column)
            if column not in cls.columns and term not in cls.parameters:
                hint = f"{names.suggestion(term, known)} The columns are {', '.join(known)}."
                faults.append(table.fault(f"This is not a known column.{hint}", None, column))
            elif term in seen:
                faults.append(table.fault(f"An earlier column already gives {term}.", None, column))
            elif term in cls.parameters and not unit:
                faults += cls._unit_faults(table, at, term)
            seen.add(term)
        return faults

    @classmethod
    def _unit_faults(cls, table: Table, at: int, term: str) -> Iterator[Fault]:
        """Papers print kJ and kbar, so a column with no unit must look like one in SI."""
        parameter, largest = cls.parameters[term], 0.0
        for row in table.rows:
            with suppress(ValueError):  # its row reports it
                largest = max(largest, abs(numbers.parse(row[at], table.marks)[0]))
        low, high = np.multiply(_LIKELY_IN_SI, parameter.scale)
        if largest and parameter.unit != "1" and not low <= largest <= high:
            cause = (
                f"It has no unit, and values up to {largest:g} are unlikely in {parameter.unit}."
            )
            remedy = f'Give the unit in brackets, even if it is "{term} [{parameter.unit}]".'
            yield table.fault(f"{cause} {remedy}", None, table.header[at])

    @classmethod
    def _term_of(cls, column: str) -> tuple[str, str | None]:
        parts = WITH_UNIT.fullmatch(column)
        assert parts  # any text matches
        known = {names.key(term): term for term in cls.parameters}
        return known.get(names.key(parts[1]), parts[1]), parts[2] or parts[3]


class EndMemberRow(_LongRow):
    columns = ("solution", "end_member", "sites", "made_of", "source", "note")
    required = columns[:3]
    parameters = {**OFFSETS, "size": van_laar.SIZE}

    def end_member(
        self, pure: PhaseSet, refused: set[str], solutions: Collection[str]
    ) -> EndMember | None:
        """Return the end-member. The pure phases that were `refused` have had their fault."""
        name, recipe = self.text["end_member"], self.text["made_of"]

        def find(parent: str) -> Phase:
            if names.key(parent) in refused:
                raise LookupError(parent)
            if parent not in pure:
                if names.key(parent) in map(names.key, solutions):
                    raise ValueError(f'"{parent}" is a solution, and no pure phase.')
                if any(parent[: sign.start()] in pure for sign in re.finditer("[-−–]", parent)):
                    raise ValueError(f'"{parent}" is not a known phase. Put spaces around a minus.')
            return pure.pure[pure[parent].name]

        if not _END_NAME.fullmatch(name):
            self.refuse("end_member", "A name starts with a letter, and has none of + = ; , : ( ).")
            return None
        try:
            if recipe:
                return MadeEndMember.of(name, recipe, find)
            own = find(name)
            is_itself = own.name == name and not set(self.values) & set(OFFSETS)
            return own if is_itself else MadeEndMember(name, own.parents)
        except ValueError as error:
            advice = "" if recipe else " Name its parents in made_of."
            self.refuse("made_of" if recipe else "end_member", f"{error}{advice}")
        except LookupError:
            pass
        return None

    def occupancy(self) -> Occupancy | None:
        try:
            return parse_occupancy(self.text["sites"])
        except ValueError as error:
            self.refuse("sites", str(error))
            return None


class InteractionRow(_LongRow):
    columns = ("solution", "first", "second", "source", "note")
    required = columns[:3]
    parameters = van_laar.TERMS
