"""Read the two tables that define solutions: end-members and interactions (docs/solutions.md)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lithotherm.core import chemistry, names
from lithotherm.core.errors import Fault
from lithotherm.io.tables import numbers
from lithotherm.io.tables.table import Table
from lithotherm.models import excess
from lithotherm.models.base import Parameter
from lithotherm.models.excess import van_laar
from lithotherm.phases import terms
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.end_member import EndMember, MadeEndMember
from lithotherm.phases.phase import Phase
from lithotherm.phases.rows import NAME, NOT_A_NAME, WITH_UNIT, PhaseRow, Row
from lithotherm.phases.sites import VARIES, Occupancy, Sites, independent_rows, parse_occupancy
from lithotherm.phases.solution import OFFSETS, Solution

VAN_LAAR = "van_laar"
_END_NAME = re.compile(r"[^\W\d][^+=;,:()]*")
_SAME_ATOMS = 1e-6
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


def solution_on_sites(
    rows: Sequence[EndMemberRow],
    own: PhaseRow | None,
    pure: PhaseSet,
    refused: set[str],
    solutions: Collection[str],
) -> Solution | None:
    """Return the solution of these end-members and its own row, if any; None after a fault.

    `solutions` names all that the files define.
    """
    faults, count = rows[0].faults, len(rows[0].faults)
    first_of: dict[str, EndMemberRow] = {}
    for row in rows:
        first = first_of.setdefault(names.key(name := row.text["end_member"]), row)
        if first is not row:
            row.refuse("end_member", f'"{name}" is already in {row.name}, at {first.place}.')
    if len(rows) < 2:
        hint = names.suggestion(name := rows[0].name, set(solutions) - {name})
        rows[0].refuse("solution", f'"{name}" has one end-member. Give it two or more.{hint}')
    ends = tuple(filter(None, (row.end_member(pure, refused, solutions) for row in rows)))
    occupancies = list(filter(None, (row.occupancy() for row in rows)))
    readable = len(occupancies) == len(rows) > 1 and _spelt_alike(rows, occupancies)
    if readable and _sites_balance(rows, occupancies):
        _check_independence(rows, Sites.of(occupancies))
    if len(faults) > count or len(ends) < len(rows):
        return None
    _check_formulas(rows, occupancies, ends)

    default = Solution(rows[0].name, ends, VAN_LAAR, {}, excess.get(VAN_LAAR).limits)
    if (solution := own.solution(ends) if own else default) is None:
        return None
    values, sources = dict(solution.values), dict(solution.sources)
    for row in rows:
        for term, value in row.values.items():
            values[name := f"{term}({row.text['end_member']})"] = value
            sources |= {name: row.text["source"]} if row.text["source"] else {}
            if not solution.parameter(name):
                row.refuse(term, f"The model {solution.model_name} takes no size here.")
    solution = replace(
        solution,
        values=values,
        sources=sources,
        source=solution.source or "; ".join(filter(None, {r.text["source"]: 0 for r in rows})),
        site_formulas=tuple(row.text["sites"] for row in rows),
        end_notes=tuple((row.text["source"], row.text["note"]) for row in rows),
    )
    if own:
        _check_own_row(own, solution)
    sizes = np.array([values.get(f"size({end.name})", 1.0) for end in ends])
    if (solution.sites.vertices() @ sizes < 0).any():
        message = "With these sizes, the mean size is negative at some compositions of the sites."
        rows[int(np.nanargmax(sizes))].refuse("size", f"{message} Make them more alike.")
    return solution


def with_interactions(solution: Solution, rows: Sequence[InteractionRow]) -> Solution:
    """Return the solution with the W of these rows; a later folder's pair replaces an earlier."""
    position = {names.key(name): i for i, name in enumerate(solution.components)}
    pairs: dict[tuple[int, int], InteractionRow] = {}
    for row in rows:
        if solution.model_name != VAN_LAAR:
            remedy = f"Give its W in its own row, or make its model {VAN_LAAR}."
            row.refuse("solution", f"{solution.name} has the model {solution.model_name}. {remedy}")
            continue
        found = []
        for column in ("first", "second"):
            if (key := names.key(row.text[column])) in position:
                found.append(position[key])
            else:
                listed = f"Those are {', '.join(solution.components)}."
                row.refuse(column, f'"{row.text[column]}" is no end-member of {row.name}. {listed}')
        if len(found) < 2:
            continue
        earlier = pairs.get(pair := (min(found), max(found)))
        if pair[0] == pair[1]:
            row.refuse("second", "An end-member has no interaction with itself.")
        elif earlier and earlier.table.path.parent == row.table.path.parent:
            row.refuse("second", f"This pair is already given, at {earlier.place}.")
        else:
            pairs[pair] = row
    values, sources = dict(solution.values), dict(solution.sources)
    for (i, j), row in pairs.items():
        for term, value in row.values.items():
            name = van_laar.interaction_name(term, solution.ends[i].name, solution.ends[j].name)
            values[name] = value
            sources |= {name: row.text["source"]} if row.text["source"] else {}
    return replace(solution, values=values, sources=sources)


def _spelt_alike(rows: Sequence[EndMemberRow], occupancies: Sequence[Occupancy]) -> bool:
    """Refuse a site or species that differs from an earlier one only in its case or its star."""
    first: dict[tuple[str, str], str] = {}
    count = len(rows[0].faults)
    for row, own in zip(rows, occupancies, strict=True):
        for site, atoms in own.items():
            key = site.rstrip(VARIES).casefold()
            for label, place in [(site, (key, "")), *((k, (key, k.casefold())) for k in atoms)]:
                if (earlier := first.setdefault(place, label)) != label:
                    cause = f'"{label}" was written "{earlier}" before.'
                    row.refuse("sites", f"{cause} Write both alike, or give one another name.")
    return len(rows[0].faults) == count


def _check_formulas(
    rows: Sequence[EndMemberRow], occupancies: Sequence[Occupancy], ends: Sequence[EndMember]
) -> None:
    """Refuse an end-member that only reorders the atoms of others, but has not their formula."""
    totals = [chemistry.total((atoms, 1) for atoms in own.values()) for own in occupancies]
    elements = {element for end in ends for element in end.elements}
    # A label that is no element, such as "a", may mean something else on each site.
    told = [any(k.rstrip("0123456789") in elements for k in total) for total in totals]
    # The 1 keeps each sum to one formula unit.
    totals = [total | {"": 1.0} for total in totals]
    kept = independent_rows(chemistry.composition_matrix(totals, chemistry.elements_of(totals)))
    for number in sorted(set(np.flatnonzero(told).tolist()) - set(kept)):
        (moles,) = chemistry.in_terms_of([totals[number]], [totals[k] for k in kept])
        used = [(k, n) for k, n in zip(kept, moles.round(9).tolist(), strict=True) if n]
        left = chemistry.total(
            [(ends[number].elements, -1), *((ends[k].elements, n) for k, n in used)]
        )
        if max(map(abs, left.values())) > chemistry.BALANCE_TOLERANCE:
            mixture = terms.join((ends[k].name, n) for k, n in used)
            formulas = ", ".join(f"{ends[k].name} {ends[k].formula}" for k in [*dict(used), number])
            cause = f"Its sites hold the atoms of {mixture}, but the formulas differ: {formulas}."
            remedy = "Check their parents; if a site is scaled, give its species other labels."
            rows[number].refuse("made_of", f"{cause} {remedy}")


def _sites_balance(rows: Sequence[EndMemberRow], occupancies: Sequence[Occupancy]) -> bool:
    """Refuse the rows that put another number of atoms on a site than most do."""
    balanced = True
    for site in dict.fromkeys(site for own in occupancies for site in own):
        totals = [sum(own.get(site, {}).values()) for own in occupancies]
        usual = totals[np.argmax([Counter(np.round(totals, 6))[round(n, 6)] for n in totals])]
        for row, total in zip(rows, totals, strict=True):
            if abs(total - usual) > _SAME_ATOMS and not site.endswith(VARIES):
                other = rows[totals.index(usual)].text["end_member"]
                found = f"It has {total:.7g} atoms on the site {site}, and {other} has {usual:.7g}."
                row.refuse("sites", f"{found} Make them equal; a vacancy counts as an atom.")
                balanced = False
    return balanced


def _check_independence(rows: Sequence[EndMemberRow], sites: Sites) -> None:
    kept = independent_rows(sites.atoms)
    for number in sorted(set(range(len(rows))) - set(kept)):
        moles = np.linalg.lstsq(sites.atoms[kept].T, sites.atoms[number])[0]
        used = ", ".join(rows[kept[k]].text["end_member"] for k in np.flatnonzero(moles.round(6)))
        message = f"It is a dependent end-member: its sites are a sum of those of {used}."
        rows[number].refuse("sites", f"{message} Remove the row; the others reach its composition.")
    if len(kept) == len(rows):
        try:
            sites.vertices()
        except ValueError:
            message = "These end-members can be subtracted from each other without limit."
            rows[0].refuse("sites", f"{message} Give each an atom that the others cannot supply.")


def _check_own_row(own: PhaseRow, solution: Solution) -> None:
    listed = [names.key(name) for name in own.text["components"].split(";") if name.strip()]
    if listed and listed != [names.key(name) for name in solution.components]:
        own.refuse("components", "It differs from the solution's end-members. Leave it blank.")
    if "sites" in solution.values or solution.model.site_atoms(solution.values, len(solution.ends)):
        own.refuse("sites", "The table of end-members gives the sites. Give none in this row.")
    if not solution.model.signed and (solution.sites.vertices() < 0).any():
        message = f"These sites allow negative proportions, at which {solution.model_name} fails."
        own.refuse("model", f"{message} Use {VAN_LAAR} or wohl.")
