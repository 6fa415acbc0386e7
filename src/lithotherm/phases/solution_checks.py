"""The mistakes that show only among several rows of a solution."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lithotherm.core import chemistry, names
from lithotherm.core.chemistry import independent_rows
from lithotherm.phases import terms
from lithotherm.phases.end_member import EndMember
from lithotherm.phases.rows import PhaseRow
from lithotherm.phases.sites import VARIES, Occupancy, Sites
from lithotherm.phases.solution import Solution
from lithotherm.phases.solution_rows import VAN_LAAR, EndMemberRow

_SAME_ATOMS = 1e-6


def spelt_alike(rows: Sequence[EndMemberRow], occupancies: Sequence[Occupancy]) -> bool:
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


def check_formulas(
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


def sites_balance(rows: Sequence[EndMemberRow], occupancies: Sequence[Occupancy]) -> bool:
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


def check_independence(rows: Sequence[EndMemberRow], sites: Sites) -> None:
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


def check_own_row(own: PhaseRow, solution: Solution) -> None:
    listed = [names.key(name) for name in own.text["components"].split(";") if name.strip()]
    if listed and listed != [names.key(name) for name in solution.components]:
        own.refuse("components", "It differs from the solution's end-members. Leave it blank.")
    if "sites" in solution.values or solution.model.site_atoms(solution.values, len(solution.ends)):
        own.refuse("sites", "The table of end-members gives the sites. Give none in this row.")
    if not solution.model.signed and (solution.sites.vertices() < 0).any():
        message = f"These sites allow negative proportions, at which {solution.model_name} fails."
        own.refuse("model", f"{message} Use {VAN_LAAR} or wohl.")
