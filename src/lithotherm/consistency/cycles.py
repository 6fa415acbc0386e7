"""Cycles: where some reactions add up to another, do their runs agree?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from lithotherm.consistency.findings import Finding, Outcome, amount, listed
from lithotherm.consistency.state import FitState
from lithotherm.core.constants import Array
from lithotherm.phases import equation
from lithotherm.retrieval.likelihood import Likelihood


@dataclass(frozen=True)
class _Located:
    """Where a reaction's own runs put its change in G, less the fit's, in J/mol."""

    reaction: str
    moles: dict[str, float]
    shift: float
    error: float
    slopes: Array  # of that change in G by the parameters, at the runs
    studies: list[str]


def _located(state: FitState) -> Iterator[_Located]:
    runs = state.rows[state.rows["kind"] == "bracket"]
    forms = {text: equation.canonical_form(text) for text in runs["subject"].unique()}
    for _, group in runs.groupby(runs["subject"].map(lambda text: forms[text][0])):
        written = group["subject"].mode()[0]
        size = group["subject"].map(lambda text, unit=forms[written][1]: forms[text][1] / unit)
        # The misfit of each run, per J/mol of the reaction as it is most often written.
        rate = (np.where(group["grew"] == "left", -1, 1) * size / group["sigma"]).to_numpy()
        one_sided, z = group["one_sided"].to_numpy(), group["z"].to_numpy()
        if one_sided.all() and len(set(np.sign(rate))) == 1:
            continue  # bounded on one side only
        reach = np.median((np.abs(z) + 8) / np.abs(rate))
        shifts = np.linspace(-reach, reach, 801)
        threshold = np.full(shifts.size * len(z), state.problem.fit.outlier_sigma)
        likelihood = Likelihood(np.tile(one_sided, shifts.size), threshold, power=0.5)
        cost = likelihood.cost((z + shifts[:, None] * rate).ravel()).reshape(shifts.size, -1).sum(1)
        density = np.exp(cost.min() - cost) / np.exp(cost.min() - cost).sum()
        mean = density @ shifts
        shared = np.median(
            np.linalg.norm(state.linear.loadings[group.index], axis=1) / np.abs(rate)
        )
        variance = density @ (shifts - mean) ** 2 + shared**2 / group["study"].nunique()
        weights = likelihood.derivatives(np.tile(z + mean * rate, shifts.size))[1][: len(z)] + 1e-9
        slopes = state.linear.jacobian[group.index].T @ (weights * rate) / (weights @ rate**2)
        studies = list(group["study"].value_counts().index)
        yield _Located(written, equation.split(written), mean, variance**0.5, slopes, studies)


def cycles(state: FitState) -> Outcome:
    """Close each reaction against the fewest better-known ones that add up to it.

    Their runs lie at different P and T. They are brought together with the entropies and volumes
    of the fit to calorimetry alone, whose errors count.
    """
    point, posterior = state.without_equilibria
    located = sorted(_located(state), key=lambda one: one.error / max(map(abs, one.moles.values())))
    phases = sorted({name for one in located for name in one.moles})
    vectors = np.array([[one.moles.get(name, 0) for one in located] for name in phases])
    sizes = np.abs(vectors).max(axis=0, initial=0)
    table, findings = [], []
    for n, one in enumerate(located[1:], start=1):
        earlier = np.hstack([vectors[:, :n], -vectors[:, :n]])
        result = optimize.linprog(np.tile(sizes[:n], 2), A_eq=earlier, b_eq=vectors[:, n])
        if not result.success:
            continue
        counts = result.x[n:] - result.x[:n]
        others = [(counts[i], located[i]) for i in np.flatnonzero(np.abs(counts) > 1e-9)]
        cycle = [(1.0, one), *others]
        slopes = np.sum([count * part.slopes for count, part in cycle], axis=0)
        gap = float(sum(count * part.shift for count, part in cycle) - slopes @ point.step)
        variance = sum((count * part.error) ** 2 for count, part in cycle)
        error = float(variance + slopes @ posterior.covariance @ slopes) ** 0.5
        made_of = " ".join(f"{-count:+.3g} × ({part.reaction})" for count, part in others)
        table.append((one.reaction, made_of, gap, error, abs(gap) / error))
        if abs(gap) / error > state.settings.sigma:
            studies = listed(study for _, part in others for study in part.studies)
            text = (
                f"The runs on {one.reaction} ({listed(one.studies)}) miss by {amount(gap, 'J/mol')}"
                f" ({abs(gap) / error:.1f} σ) the curve that follows from "
                f"{listed(part.reaction for _, part in others)} ({studies})."
            )
            findings.append(Finding("cycle", text, abs(gap) / error, subject=one.reaction))
    found = pd.DataFrame(table, columns=["reaction", "equals", "closure", "error", "sigma"])
    return Outcome({"cycles": found.sort_values("sigma", ascending=False, kind="stable")}, findings)
