"""Refit without each study in turn, and predict it from the rest.

The refits are of the linear problem about the optimum, which is exact for H and S.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from lithotherm.consistency.calibration import LOG_SCORES, log_scores
from lithotherm.consistency.findings import Finding, Outcome, listed
from lithotherm.consistency.runs import unit_hint
from lithotherm.consistency.state import FitState
from lithotherm.core.constants import Array
from lithotherm.measurements.studies import split_pool
from lithotherm.retrieval.covariance import Posterior
from lithotherm.retrieval.linear import LinearProblem, Point
from lithotherm.retrieval.problem import PRIOR

_WORTH_TESTING = 1.5  # sigma by which two rows must miss before a common shift is tried
_WIDEST_SHIFT = {"P": 0.3, "T": 300.0}  # priors on a study's error: relative, and in K


def studies_of(state: FitState) -> dict[str, list[str]]:
    """Return each study, in order, with the entries that name it: itself, and any pools."""
    naming: dict[str, list[str]] = {}
    for entry in state.rows["study"][state.rows["kind"] != PRIOR].unique():
        for study in split_pool(entry):
            naming.setdefault(study, []).append(entry)
    return dict(sorted(naming.items()))


def leave_out(state: FitState, chosen: Sequence[str]) -> Outcome:
    """Refit without each of these studies. Leaving one out drops each pool that names it."""
    naming = studies_of(state)
    refits = {key: _refit(state, key) for key in dict.fromkeys(tuple(naming[s]) for s in chosen)}
    studies, predictions, findings = [], [], []
    for study in chosen:
        summary, rows, shifts = refits[tuple(naming[study])]
        # A pool's rows are predicted once: without the first study that it names.
        own = rows[rows["study"].map(lambda entry: split_pool(entry)[0]) == study]
        predictions.append(own)
        studies.append({"study": study, **summary})
        findings += [shift for shift in shifts if shift.study in set(own["study"])]
        if summary["sole_support_of"]:
            phases = listed(summary["sole_support_of"].split("; "), most=6)
            text = f"Without {study}, nothing would fix the enthalpy of {phases}."
            findings.append(Finding("sole_study", text, study=study))
    held_out = pd.concat(predictions) if predictions else pd.DataFrame()
    return Outcome({"leave_out": pd.DataFrame(studies), "held_out": held_out}, findings)


def _refit(state: FitState, entries: tuple[str, ...]) -> tuple[dict, pd.DataFrame, list[Finding]]:
    out = state.rows["study"].isin(entries).to_numpy()
    point, posterior = state.refit(~out)
    held = state.linear.keep(out)
    spread = np.sqrt(1 + posterior.normal.variances(held))
    z = held.z(point) / spread
    miss = np.where(held.likelihood.one_sided, np.maximum(z, 0), np.abs(z))
    predictable = state.determined(posterior, held.jacobian)
    rows = state.rows[out].reset_index(drop=True)
    rows = rows.assign(z_held_out=z, spread=spread, miss=miss, predictable=predictable)
    # Of a measurement's observations, the one that fits worst stands for it.
    rows = rows.sort_values(["miss", "z_held_out"]).drop_duplicates("label", keep="last")
    rows, shifts = rows.sort_index().assign(**dict.fromkeys(LOG_SCORES, np.nan)), []
    for _, own in rows.groupby(["study", "kind"]):
        small = _given_the_rest(held.keep(np.isin(np.arange(len(z)), own.index)), point, posterior)
        shifts += _common_shift(state, own, small)
        known = own["predictable"].to_numpy()
        rows.loc[own.index[known], list(LOG_SCORES)] = log_scores(small.keep(known))
    misses = rows["miss"][rows["predictable"]]
    determined, before = state.determined(posterior), state.determined(state.posterior)
    moved = np.abs(point.step - state.optimum.step) / np.sqrt(np.diag(state.posterior.covariance))
    influence = moved * determined
    most = state.problem.free[int(influence.argmax())] if influence.size else None
    lost = before & ~determined & state.with_role("enthalpy")
    summary = {
        "rows": len(rows),
        "predicted": len(misses),
        "rms_miss": np.sqrt((misses**2).mean()),
        "beyond_2_sigma": int((misses > 2).sum()),
        "influence": influence.max(initial=0),
        "phase": most.phase if most else "",
        "parameter": most.name if most else "",
        "sole_support_of": "; ".join(state.problem.free[i].phase for i in np.flatnonzero(lost)),
    }
    columns = ["id", "study", "kind", "subject", "P", "T", "one_sided", "predictable"]
    return summary, rows[[*columns, "z_held_out", "spread", "miss", *LOG_SCORES]], shifts


def _common_shift(state: FitState, rows: pd.DataFrame, small: LinearProblem) -> list[Finding]:
    """Test whether one error in all of a study's pressures or temperatures explains its misses."""
    if rows["family"].iloc[0] != "equilibrium" or (rows["miss"] > _WORTH_TESTING).sum() < 2:
        return []
    cost = small.cost(small.solve(tolerance=1e-3))
    # A pressure scale has its own offset, and its own check.
    slopes = {"P": rows["by_pressure"] * rows["P"] * ~rows["is_scale"], "T": rows["by_temperature"]}
    trials = []
    for axis, slope in slopes.items():
        wider = _with_column(small, (slope * _WIDEST_SHIFT[axis] / rows["sigma"]).to_numpy())
        best = wider.solve(tolerance=1e-3)
        gain = max(cost - wider.cost(best), 0)
        trials.append((np.sqrt(2 * gain), axis, best.step[-1] * _WIDEST_SHIFT[axis]))
    trials = sorted((t for t in trials if t[0] > state.settings.sigma), reverse=True)
    if not trials:
        return []
    study, worst = rows["study"].iloc[0], rows.loc[rows["miss"].idxmax()]
    remedies = [_remedy(axis, size) for _, axis, size in trials]
    _, axis, size = trials[0]
    hint = unit_hint(size) if axis == "T" and rows["one_sided"].all() else ""
    missed = rows[rows["miss"] > _WORTH_TESTING]
    text = (
        f"{study} conflicts with the other studies ({trials[0][0]:.1f} σ): they miss {len(missed)} "
        f"of its {len(rows)} runs, the worst on {worst['subject']}. It would agree "
        f"better if {', or if '.join(remedies)}.{hint}"
    )
    return [
        Finding(
            "study",
            text,
            trials[0][0],
            study,
            detail=worst["kind"],
            file=worst["file"],
            line=int(worst["line"]),
        )
    ]


def _remedy(axis: str, size: float) -> str:
    way = "higher" if size > 0 else "lower"
    if axis == "P":
        return f"its pressures were {100 * abs(size):.0f} % {way}"
    return f"its temperatures were {abs(size):.0f} K {way}"


def _given_the_rest(rows: LinearProblem, point: Point, posterior: Posterior) -> LinearProblem:
    """Return a small problem of these rows alone, whose prior is the fit to all the others."""
    columns = np.unique(rows.jacobian.indices)
    block = posterior.covariance[np.ix_(columns, columns)]
    errors = np.sqrt(np.diag(block))
    sizes, directions = np.linalg.eigh(block / np.outer(errors, errors))
    factor = errors[:, None] * directions * np.sqrt(np.maximum(sizes, 0))
    groups, group = np.unique(rows.group, return_inverse=True)
    return _with_standard_priors(
        replace(
            rows,
            z0=rows.z(point),
            jacobian=sparse.csr_array(rows.jacobian[:, columns] @ factor),
            group=group,
            groups=len(groups),
            likelihood=replace(rows.likelihood, power=0.5),  # convex, so that the test is unique
        )
    )


def _with_column(problem: LinearProblem, column: Array) -> LinearProblem:
    jacobian = sparse.hstack([problem.jacobian, sparse.csr_array(column[:, None])], format="csr")
    return _with_standard_priors(replace(problem, jacobian=jacobian))


def _with_standard_priors(problem: LinearProblem) -> LinearProblem:
    ones = np.ones(problem.jacobian.shape[1])
    return replace(
        problem,
        prior_mean=0 * ones,
        prior_precision=ones,
        lower=-np.inf * ones,
        upper=np.inf * ones,
    )
