"""Make a solution from its rows of end-members and interactions (docs/solutions.md)."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from lithotherm.core import names
from lithotherm.models import excess
from lithotherm.models.excess import van_laar
from lithotherm.phases import solution_checks
from lithotherm.phases.collection import PhaseSet
from lithotherm.phases.rows import PhaseRow
from lithotherm.phases.sites import Sites
from lithotherm.phases.solution import Solution
from lithotherm.phases.solution_rows import VAN_LAAR, EndMemberRow, InteractionRow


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
    readable = len(occupancies) == len(rows) > 1 and solution_checks.spelt_alike(rows, occupancies)
    if readable and solution_checks.sites_balance(rows, occupancies):
        solution_checks.check_independence(rows, Sites.of(occupancies))
    if len(faults) > count or len(ends) < len(rows):
        return None
    solution_checks.check_formulas(rows, occupancies, ends)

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
        solution_checks.check_own_row(own, solution)
    sizes = np.array([values.get(f"size({end.name})", 1.0) for end in ends])
    if (solution.sites.vertices() @ sizes < 0).any():
        message = "With these sizes, the mean size is negative at some compositions of the sites."
        rows[int(np.nanargmax(sizes))].refuse("size", f"{message} Make them more alike.")
    return solution


def with_interactions(solution: Solution, rows: Sequence[InteractionRow]) -> Solution:
    """Return the solution with the W of these rows; a later folder's pair replaces an earlier."""
    pairs: dict[tuple[int, int], InteractionRow] = {}
    for row in rows:
        if solution.model_name != VAN_LAAR:
            remedy = f"Give its W in its own row, or make its model {VAN_LAAR}."
            row.refuse("solution", f"{solution.name} has the model {solution.model_name}. {remedy}")
            continue
        found = []
        for column in ("first", "second"):
            if (position := solution.position_of(row.text[column])) is not None:
                found.append(position)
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
