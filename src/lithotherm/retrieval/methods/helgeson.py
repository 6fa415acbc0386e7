"""The retrieval of Helgeson et al. (1978), eqs 31-33: system after system, from anchors.

S, V and Cp are taken as given. Each step has one reaction for each of its phases; a single Gibbs
energy is chosen for each reaction, and the square system is solved for the phases' enthalpies.
A phase of no step is an anchor, and every other reaction is a test.

The paper chooses each Gibbs energy by judgement. Here it is the middle of the interval that the
brackets allow or, where they conflict, the value that violates them least. Errors are worst cases,
added linearly along the chain; there is no covariance.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.phases import Phase, PhaseSet, equation, fluid
from lithotherm.phases.stoichiometry import TRACE
from lithotherm.retrieval import error_rules, scoring
from lithotherm.retrieval.problem import Problem
from lithotherm.retrieval.settings import Step


def retrieve(problem: Problem) -> Dataset:
    """Return the dataset, with the tables `steps` (a row a reaction) and `chain` (a phase)."""
    steps, phases = problem.fit.steps, problem.start
    order = _checked_order(problem)
    brackets = problem.used[problem.used["kind"] == "bracket"]
    runs = dict(list(brackets.groupby(brackets["reaction"].map(equation.canonical))))
    # How far each phase's enthalpy moves when each reaction, in order, is off by its error.
    shifts: dict[str, Array] = defaultdict(lambda: np.zeros(len(order)))
    reactions: list[dict[str, object]] = []
    provenance, chain = {}, []
    for step in steps:
        names = [phase.name for phase in phases.each(step.phases)]
        moles = [equation.parse(text, phases) for text in step.reactions]
        matrix = _matrix(step, names, moles, later=order[order.index(names[0]) + len(names) :])
        choices = pd.DataFrame([_choose(each, runs, phases, problem) for each in moles])
        own = np.eye(len(order))[[order.index(name) for name in names]] * choices[["error"]].values
        inherited = np.array([sum(n * shifts[name] for name, n in m.items()) for m in moles])
        shifts |= dict(zip(names, np.linalg.solve(matrix, own - inherited), strict=True))
        changes = np.linalg.solve(matrix, choices.pop("change"))
        for name, change, weights in zip(names, changes, np.linalg.inv(matrix), strict=True):
            phase = phases.pure[name]
            parameter = _enthalpy_parameter(phase)
            phases = phases.with_values({name: {parameter: phase.values[parameter] + change}})
            bearing = compress(step.reactions, np.abs(weights) > TRACE)
            provenance[name, parameter] = ("retrieved", "from " + " | ".join(bearing))
            enthalpy = float(phases.pure[name].evaluate("enthalpy", P_REF, T_REF))
            chain.append((step.system, name, enthalpy, change, np.abs(shifts[name]).sum()))
        reactions += choices.assign(system=step.system).to_dict("records")
    columns = ["system", "phase", "enthalpy", "change", "worst_error"]
    tables = {"steps": pd.DataFrame(reactions), "chain": pd.DataFrame(chain, columns=columns)}
    return Dataset(phases, None, provenance, tables, {"anchors": _anchors(problem, order)})


def _anchors(problem: Problem, retrieved: Sequence[str]) -> dict[str, list[str]]:
    """Return the phases whose origin the config states, by that origin."""
    anchors = defaultdict(list)
    for (name, _), setting in problem.settings.items():
        if setting.source and name not in retrieved:
            anchors[setting.source].append(name)
    return dict(anchors)


def _checked_order(problem: Problem) -> list[str]:
    """Return the phases in the order of their retrieval; refuse a chain that cannot be run."""
    listed = [name for step in problem.fit.steps for name in step.phases]
    order = [phase.name for phase in problem.start.each(listed)]
    if not order:
        raise InputError(f'The fit "{problem.name}" has the method helgeson, and so needs steps.')
    if twice := sorted({name for name in order if order.count(name) > 1}):
        raise InputError(f"The steps retrieve {', '.join(twice)} twice. Keep each in one step.")
    for phase in problem.given:
        found = (
            _enthalpy_parameter(phase) if isinstance(phase, Phase) and phase.key in order else ""
        )
        if blank := [n for n, value in phase.values.items() if np.isnan(value) and n != found]:
            raise InputError(
                f"No step retrieves {', '.join(blank)} of {phase.name}. "
                "Give a value, add a step, or leave the phase out."
            )
    return order


def _matrix(
    step: Step, names: Sequence[str], moles: Sequence[equation.Stoichiometry], later: Sequence[str]
) -> Array:
    """Return the coefficients of a step's phases in its reactions."""
    if early := [name for name in later if any(name in each for each in moles)]:
        raise InputError(
            f'The step "{step.system}" uses {", ".join(early)} before a later step retrieves it. '
            "Reorder or merge the steps."
        )
    matrix = np.array([[each.get(name, 0) for name in names] for each in moles])
    if np.linalg.matrix_rank(matrix) < len(names):
        raise InputError(
            f'The reactions of the step "{step.system}" do not fix {", ".join(names)}. '
            "Give as many independent reactions as phases."
        )
    return matrix


def _enthalpy_parameter(phase: Phase) -> str:
    roles = {name: found.role for name in phase.values if (found := phase.parameter(name))}
    for name, role in roles.items():
        if role == "enthalpy":
            return name
    raise InputError(f"The model of {phase.name} has no enthalpy that a step could retrieve.")


def _choose(
    moles: equation.Stoichiometry, runs: dict[str, pd.DataFrame], phases: PhaseSet, problem: Problem
) -> dict[str, object]:
    """Return the change in a reaction's Gibbs energy that suits its brackets, and its error."""
    text = equation.write(moles)
    key, size = equation.canonical_form(text)
    rows = runs.get(key, problem.used[:0])
    scale = np.array([equation.canonical_form(each)[1] / size for each in rows["reaction"]])
    scale *= np.where(rows["grew"] == "left", -1, 1)
    both = (rows["grew"] == "both").to_numpy()
    is_upper, is_lower = (scale > 0) | both, (scale < 0) | both
    if not (is_upper.any() and is_lower.any()):
        raise InputError(f'"{text}" has no usable brackets on both sides. Choose another reaction.')
    source = scoring.predictor("bracket", rows, phases, problem.errors)
    found, seen = source.predict(phases), source.observations
    bounds, dS = -found.misfit / scale, -found.by_temperature / scale
    errors = _composition_errors(moles, rows, problem) + error_rules.gibbs_error_from_conditions(
        dS, seen.T_error, found.by_pressure / scale, seen.P_error
    )

    def violations(change: Array) -> Array:
        beyond = np.subtract.outer(change, bounds)
        return np.where(beyond > 0, beyond * is_upper, -beyond * is_lower)

    # The sum of violations is convex, and least between two of the bounds.
    cost = (violations(bounds) / errors).sum(axis=1)
    best = np.flatnonzero(cost <= cost.min() + 1e-9)
    ends = best[[bounds[best].argmin(), bounds[best].argmax()]]
    change = bounds[ends].mean()
    error = np.ptp(bounds[ends]) / 2 + errors[ends].max()
    T = seen.T[ends].mean()
    return {
        "reaction": text,
        "runs": len(rows),
        "violated": int((violations(change) > 1e-6).sum()),
        "change": change,
        "error": error,
        "T": T,
        "T_error": float(error_rules.temperature_error(T, np.abs(dS[ends]).mean(), error)),
    }


def _composition_errors(
    moles: equation.Stoichiometry, rows: pd.DataFrame, problem: Problem
) -> Array:
    x = rows["x_CO2"].where(rows["x_CO2"].between(0, 1, "neither")).to_numpy()
    x_error = rows["x_CO2_err"].fillna(problem.errors["bracket"].x).to_numpy()
    gases = moles.get(fluid.CARBON_DIOXIDE, 0), moles.get(fluid.WATER, 0)
    T = rows["T"].to_numpy()
    return np.nan_to_num(error_rules.gibbs_error_from_composition(T, *gases, x, x_error))
