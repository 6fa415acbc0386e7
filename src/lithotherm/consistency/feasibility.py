"""Can all half-brackets and all calorimetry hold at once? By linear programming.

The unknowns are the enthalpies and entropies; all else stays as fitted. No study has an offset,
and each row may miss by a stated number of its own errors.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import optimize, sparse

from lithotherm.consistency.findings import Finding, Outcome, describe, listed, sentence
from lithotherm.consistency.state import FitState
from lithotherm.core.constants import P_REF, T_REF, Array, BoolArray, IntArray
from lithotherm.phases import equation

_SLACK = 1e-6  # sigma
_BOX = 10.0  # scales of a parameter; a range that reaches this far is open
_CALORIMETRY_WEIGHT = 3.0  # rather drop a few runs than a calorimetric value
_DIRECTIONS = 24  # in which a region's edge is sought


class Inequalities:
    """`matrix` x <= `limit`, for x the changes of H and S. Each stands for the row `source`."""

    def __init__(self, state: FitState) -> None:
        self.state, rows = state, state.rows
        self.columns = np.flatnonzero(state.with_role("enthalpy", "entropy"))
        # In posterior errors, the coefficients of the programme are of similar size.
        self.units = np.minimum(np.sqrt(np.diag(state.posterior.covariance))[self.columns], 0.01)
        slopes = state.linear.jacobian[:, self.columns] @ sparse.diags_array(self.units)
        slopes.data[np.abs(slopes.data) < 1e-7] = 0
        strength = abs(slopes).sum(axis=1)
        is_run = (rows["kind"] == "bracket") & rows["one_sided"]
        runs = np.flatnonzero(is_run & (len(self.columns) > 0))
        values = np.flatnonzero(rows["family"].isin(["calorimetry", "prior"]) & (strength > 0.01))
        self.source: IntArray = np.r_[runs, values, values]
        sign = np.r_[np.ones(len(runs) + len(values)), -np.ones(len(values))]
        self.matrix = (sparse.diags_array(sign) @ slopes.tocsr()[self.source]).tocsr()
        self.matrix.eliminate_zeros()
        self.limit = state.settings.feasible_within_sigma - sign * state.linear.z0[self.source]
        self.is_run = np.arange(len(self.source)) < len(runs)

    def minimise(self, objective: Array, kept: BoolArray) -> optimize.OptimizeResult:
        reach = _BOX / self.units
        return optimize.linprog(
            objective,
            self.matrix[kept],
            self.limit[kept] + _SLACK,
            bounds=np.stack([-reach, reach], axis=1),
            method="highs-ds",
        )

    def violations(self, weights: Array) -> Array:
        """Return each inequality's violation where their weighted sum is least."""
        count, width = self.matrix.shape
        matrix = sparse.hstack([self.matrix, -sparse.eye_array(count)])
        bounds = [(None, None)] * width + [(0, None)] * count
        objective = np.r_[np.zeros(width), weights]
        return optimize.linprog(objective, matrix, self.limit, bounds=bounds).x[width:]

    def excess(self, dropped: int, kept: BoolArray) -> float:
        """Return by how many sigma an inequality must fail while the kept ones hold."""
        return self.minimise(self.matrix[[dropped]].toarray()[0], kept).fun - self.limit[dropped]

    def contradiction(self, dropped: int, kept: BoolArray) -> IntArray:
        """Return kept inequalities that contradict a dropped one, none of which can be spared.

        By Farkas's lemma, a positive sum of them gives its opposite. The lightest such sum is
        found first, and then each of its members is tried without.
        """
        candidates, needed = np.flatnonzero(kept), kept.copy()
        lightest = optimize.linprog(
            np.ones(len(candidates)),
            [self.limit[candidates]],
            [-self.limit[dropped] - 0.1 * self.excess(dropped, kept)],
            self.matrix[candidates].T,
            -self.matrix[[dropped]].toarray()[0],
        )
        if lightest.success:
            needed[candidates] = lightest.x > 1e-9
        for member in np.flatnonzero(needed):
            needed[member] = False
            needed[member] = self.excess(dropped, needed) <= 0
        return np.flatnonzero(needed)

    def smallest_drop(self) -> BoolArray:
        """Return which inequalities to keep: reweighted L1, then each dropped one tried again."""
        if not len(self.source):
            return np.zeros(0, dtype=bool)
        base = np.where(self.is_run, 1.0, _CALORIMETRY_WEIGHT)
        violation = self.violations(base)
        for _ in range(3):
            violation = self.violations(base / (violation + 1))
        kept = violation <= _SLACK / 10
        for dropped in sorted(np.flatnonzero(~kept).tolist(), key=violation.__getitem__):
            kept[dropped] = self.excess(dropped, kept) <= 0
        return kept

    def slopes_of(self, moles: dict[str, float], quantity: str) -> tuple[float, Array]:
        """Return a sum of standard properties at the optimum, and its slopes by the unknowns."""
        dataset = self.state.dataset
        phases = {dataset.phase_set.pure[name]: count for name, count in moles.items()}
        slopes = np.zeros(len(self.state.problem.free))
        for position, slope in dataset.uncertainty.gradient(phases, quantity, P_REF, T_REF).items():
            slopes[position] = slope
        value = sum(
            count * float(p.evaluate(quantity, P_REF, T_REF)) for p, count in phases.items()
        )
        return value, (slopes * self.state.problem.scales)[self.columns] * self.units


def feasibility(state: FitState) -> Outcome:
    """Find what to drop and what contradicts it, the range of each enthalpy, and the regions."""
    system = Inequalities(state)
    kept = system.smallest_drop()
    table = []
    findings: list[Finding] = []
    for dropped in np.flatnonzero(~kept).tolist():
        excess, forcing = system.excess(dropped, kept), system.contradiction(dropped, kept)
        row, *others = state.rows.iloc[system.source[[dropped, *forcing]]].itertuples()
        miss = excess + state.settings.feasible_within_sigma
        for role, one in [("dropped", row), *(("contradicts it", other) for other in others)]:
            about = (one.study, one.kind, one.subject, one.P, one.T, one.file, one.line)
            table.append((len(findings) + 1, role, miss, *about))
        studies = listed(other.study for other in others)
        text = (
            f"{sentence(describe(row))} cannot hold together with {len(others)} "
            f"measurement{'s' * (len(others) != 1)} of {studies}. With the rest within "
            f"{state.settings.feasible_within_sigma:g} σ, it misses by {miss:.1f} σ or more."
            if row.label >= 0
            else f"The prior on {row.study} cannot hold together with {studies}."
        )
        where = (row.subject, row.id, row.file, int(row.line)) if row.label >= 0 else ()
        findings.append(Finding("feasibility", text, miss, row.study, *where))
    columns = ["conflict", "role", "miss", "study", "kind", "subject", "P", "T", "file", "line"]
    counts = {"half_brackets": system.is_run.sum(), "bounds": (~system.is_run).sum() // 2}
    dropped_counts = {"runs_dropped": (~kept & system.is_run).sum(), "dropped": (~kept).sum()}
    tables = {
        "feasibility": pd.DataFrame([counts | dropped_counts]),
        "conflicts": pd.DataFrame(table, columns=columns),
        "enthalpy_ranges": pd.DataFrame(
            _ranges(system, kept), columns=["phase", "H", "low", "high"]
        ),
        "regions": pd.DataFrame(_regions(system, kept), columns=["reaction", "region", "dH", "dS"]),
    }
    return Outcome(tables, [f for f in findings if f.sigma > state.settings.sigma])


def _ranges(system: Inequalities, kept: BoolArray) -> Iterator[tuple[str, float, float, float]]:
    state = system.state
    enthalpies = np.flatnonzero(state.with_role("enthalpy"))
    for phase in dict.fromkeys(state.problem.free[i].phase for i in enthalpies):
        value, slopes = system.slopes_of({phase: 1}, "enthalpy")
        ends = []
        for sign in (-1, 1):
            result = system.minimise(-sign * slopes / np.abs(slopes).max(), kept)
            boxed = np.abs(np.r_[result.lower.marginals, result.upper.marginals]).max() > 1e-7
            ends.append(sign * np.inf if boxed else value + slopes @ result.x)
        yield phase, value, ends[0], ends[1]


def _regions(system: Inequalities, kept: BoolArray) -> Iterator[tuple]:
    """Yield the corners of each reaction's regions at 298.15 K, and the fit's 95 % ellipse."""
    state = system.state
    brackets = state.rows["subject"][state.rows["kind"] == "bracket"]
    canonical = brackets.map({text: equation.canonical(text) for text in brackets.unique()})
    for text in state.settings.regions:
        if not all(name in state.dataset for name in equation.split(text)):
            continue  # the config has switched one of its phases off
        moles = equation.parse(text, state.dataset.phase_set)
        centre, slopes = map(
            np.array,
            zip(*(system.slopes_of(moles, q) for q in ("enthalpy", "entropy")), strict=True),
        )
        scaled = slopes / system.units
        block = state.posterior.covariance[np.ix_(system.columns, system.columns)]
        try:
            factor = np.linalg.cholesky(scaled @ block @ scaled.T)
        except np.linalg.LinAlgError:
            continue  # its dH or its dS is fixed, so the region has no area
        angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
        circle = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        own = np.isin(
            system.source, canonical.index[canonical == equation.canonical(equation.write(moles))]
        )
        for region, rows in (("its own runs", kept & own), ("all data", kept)):
            for direction in circle @ np.linalg.inv(factor) if rows.any() else ():
                yield (
                    text,
                    region,
                    *(centre + slopes @ system.minimise(-direction @ slopes, rows).x),
                )
        yield from ((text, "fit", *point) for point in centre + 2.448 * circle @ factor.T)
