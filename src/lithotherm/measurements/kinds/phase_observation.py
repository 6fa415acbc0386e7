"""The assemblage that was seen in a run on a fixed composition."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from lithotherm.core import formula
from lithotherm.core.chemistry import in_terms_of, rank
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import base
from lithotherm.measurements.kinds.bracket import widen_unreversed
from lithotherm.measurements.observations import Observations
from lithotherm.phases import Phase, PhaseSet, equation
from lithotherm.phases.equation import Stoichiometry
from lithotherm.phases.stoichiometry import TRACE


class PhaseObservation(base.Kind):
    """What was seen has a lower G than each rival: one inequality a rival.

    The rivals are the polymorphs of that composition, and the other assemblages that any run on
    it has shown. Two polymorphs seen together are in equilibrium. The misfit is in J per mole of
    the composition.
    """

    columns = (
        base.Column("composition", "text"),
        base.PRESSURE,
        base.TEMPERATURE,
        base.Column("observed", "assemblage"),
        base.REVERSED,
    )
    family = "equilibrium"

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        for row in rows[rows["exclude"] == ""].itertuples():
            try:
                seen = _assemblages(row.composition, _members(row.observed, phases))
            except ValueError as error:
                yield row.line, "composition", str(error)
                continue
            if not seen:
                yield row.line, "observed", f'"{row.observed}" cannot make up {row.composition}.'

    def subjects(self, rows: pd.DataFrame) -> pd.Series:
        return rows["composition"] + ": " + rows["observed"]

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["observed"].map(lambda text: "; ".join(equation.assemblage(text)))

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        groups = rows.groupby(["composition", "observed"]).indices
        seen = {key: _assemblages(key[0], _members(key[1], phases)) for key in groups}
        comparisons: list[tuple[np.ndarray, Stoichiometry, Stoichiometry, bool]] = []
        for (composition, observed), at in groups.items():
            first, *coexisting = own = seen[composition, observed]
            rivals = [
                one for phase in phases.pure.values() for one in _assemblages(composition, (phase,))
            ]
            rivals += [one for (c, _), found in seen.items() if c == composition for one in found]
            distinct = {frozenset(rival): rival for rival in rivals if rival not in own}
            comparisons += [(at, first, other, False) for other in coexisting]
            comparisons += [(at, first, rival, True) for rival in distinct.values()]
        repeated = rows.iloc[np.concatenate([np.zeros(0, int), *(c[0] for c in comparisons)])]
        observations = Observations.of(repeated, errors, "J/mol")
        start = 0
        for at, stable, rival, one_sided in comparisons:
            here = np.arange(start, start := start + len(at))
            observations.add_reaction(stable, "gibbs", here)
            observations.add_reaction(rival, "gibbs", here, -1)
            observations.one_sided[here] = one_sided
        widen_unreversed(observations, repeated["reversed"].to_numpy() != "yes", errors)
        return observations


def _members(observed: str, phases: PhaseSet) -> tuple[Phase, ...]:
    return tuple(phases.pure[name] for name in equation.assemblage(observed) if name in phases.pure)


def _assemblages(composition: str, members: tuple[Phase, ...]) -> list[Stoichiometry]:
    """Return each smallest set of these phases that makes up the composition, with its moles."""
    found: list[Stoichiometry] = []
    for size in range(1, len(members) + 1):
        for chosen in combinations(members, size):
            moles = _amounts(composition, tuple(phase.formula for phase in chosen))
            if moles:
                found.append({phase.name: n for phase, n in zip(chosen, moles, strict=True)})
    return found


@cache
def _amounts(composition: str, formulas: tuple[str, ...]) -> tuple[float, ...]:
    """Return the unique positive amounts of the formulas that give the composition, if any."""
    bulk, *parts = map(formula.parse, (composition, *formulas))
    if set(bulk) != {element for part in parts for element in part}:
        return ()
    (moles,) = in_terms_of([bulk], parts)
    return tuple(moles.tolist()) if (moles > TRACE).all() and rank(parts) == len(parts) else ()


KIND = PhaseObservation()
