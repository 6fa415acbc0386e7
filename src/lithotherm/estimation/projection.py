"""Fit one model's form to a phase of another model, as Melekhova and Dorogokupets (2002) do."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from lithotherm import models
from lithotherm.core import names
from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.core.errors import InputError
from lithotherm.models.base import PROPERTIES, Range
from lithotherm.phases import Phase

# The misfits that count alike: for each atom, in SI, or as a share of the property's median.
_PER_ATOM = {"gibbs": 1.0, "entropy": 0.01, "heat_capacity": 0.05}
_RELATIVE = {"volume": 3e-4, "expansivity": 0.02, "bulk_modulus": 0.005}
MATCHED = (*_PER_ATOM, *_RELATIVE)
_SOFT = 5.0  # larger misfits count less, except in G: a lambda peak must not bend a polynomial
_PULL = 1e-3  # towards the start, for each parameter's scale: it holds what the range does not
_FIT_GRID, _CHECK_GRID = (7, 35), (13, 171)  # points in P and in T
# A parameter of this role and unit starts at this property of the phase, or at this number.
_STARTS: dict[tuple[str, str], str | float] = {
    ("enthalpy", "J/mol"): "enthalpy",
    ("entropy", "J/(mol K)"): "entropy",
    ("volume", "m3/mol"): "volume",
    ("heat_capacity", "J/(mol K)"): "heat_capacity",
    ("expansivity", "1/K"): "expansivity",
    ("compressibility", "Pa"): "bulk_modulus",
    ("compressibility", "1/Pa"): "compressibility",
    ("compressibility", "1"): 4.0,
}
_SERIES = ("heat_capacity", "expansivity", "compressibility")
_STIFF = 1e13  # Pa; stands for the bulk modulus of a phase of constant volume


@dataclass(frozen=True)
class Projection:
    """The phase in its new form, and how far it departs from the original over the range.

    `errors` is indexed by property, with the columns largest (new minus original), rms, unit, and
    the P and T of the largest; all in SI. A property that either form lacks has no row.
    """

    phase: Phase
    errors: pd.DataFrame

    @property
    def gibbs_error(self) -> float:
        """The largest error in G, in J/mol."""
        return abs(float(self.errors.loc["gibbs", "largest"]))


def project(
    phase: Phase,
    model: str,
    span: Range,
    *,
    start: Mapping[str, float] | None = None,
    fixed: Mapping[str, float] | None = None,
    match: Sequence[str] = MATCHED,
) -> Projection:
    """Fit the smooth terms of `model`, and any other parameters in `start`, to a phase.

    `span` may be one isobar. `fixed` holds parameters at given values, and `match` names the
    properties that are fitted.
    """
    if model not in models.available():
        hint = names.suggestion(model, models.available())
        raise InputError(f'"{model}" is not a model of a pure phase.{hint}')
    P, T = _grid(span, _FIT_GRID)
    if not np.isfinite(phase.evaluate("gibbs", P, T)).all():
        raise InputError(f"{phase.name} has no Gibbs energy in part of {span}. Narrow the range.")
    fixed = dict(fixed or {})
    source = f"projected from the model {phase.model_name} ({phase.source})"
    form = Phase(phase.name, phase.formula, model, {}, span, source, aliases=phase.aliases)
    form = form.with_values(_first_guess(phase, form) | dict(start or {}) | fixed)
    if unknown := [name for name in form.values if form.parameter(name) is None]:
        raise InputError(f"The model {model} has no parameter {', '.join(unknown)}.")
    if _problems(form) or not np.isfinite(form.evaluate("gibbs", P, T)).all():
        cause = f"The model {model} cannot start from the standard properties of {phase.name}."
        raise InputError(f"{cause} Give starting values, or narrow the range.")
    form = _with_optional_terms(form, P, T)
    targets = _targets(phase, form, match, P, T)
    free = [name for name in form.values if name not in fixed and _felt(form, name, targets, P, T)]
    for soften in (False, True) if free else ():
        form = _fit(form, free, targets, P, T, soften)
    return Projection(form, differences(form, phase, span))


def differences(phase: Phase, original: Phase, span: Range) -> pd.DataFrame:
    """Return `Projection.errors` for any two forms of a phase."""
    P, T = _grid(span, _CHECK_GRID)
    rows = {}
    for name in ("gibbs", "enthalpy", *MATCHED[1:]):
        with np.errstate(invalid="ignore"):
            error = phase.evaluate(name, P, T) - original.evaluate(name, P, T)
        if np.isfinite(error).any():
            worst = np.argmax(np.abs(error))  # the first NaN, if there is one
            rms = np.sqrt(np.mean(error**2))
            rows[name] = (error[worst], rms, PROPERTIES[name], P[worst], T[worst])
    return pd.DataFrame.from_dict(rows, "index", columns=["largest", "rms", "unit", "P", "T"])


def _grid(span: Range, counts: tuple[int, int]) -> tuple[Array, Array]:
    pressures = np.unique(np.linspace(span.P_min, span.P_max, counts[0]).clip(P_REF))
    P, T = np.meshgrid(pressures, np.linspace(span.T_min, span.T_max, counts[1]))
    return P.ravel(), T.ravel()


def _first_guess(phase: Phase, form: Phase) -> dict[str, float]:
    """Start from the phase's standard properties; a model may define `first_guess` of them."""
    if form.model is phase.model:
        return dict(phase.values)
    T = max(T_REF, phase.limits.T_min)
    standard = {name: float(phase.evaluate(name, P_REF, T)) for name in ("enthalpy", *MATCHED)}
    standard["bulk_modulus"] = min(standard["bulk_modulus"], _STIFF)
    standard["compressibility"] = 1 / standard["bulk_modulus"]
    starts, guess = dict(_STARTS), {}
    for name, parameter in form.model.parameters.items():
        if parameter.required:
            value = starts.pop((parameter.role, parameter.unit), 0.0)
            value = standard[value] if isinstance(value, str) else value
            guess[name] = np.clip(value, parameter.lower, parameter.upper)
    own: Callable | None = getattr(form.model, "first_guess", None)
    return guess | (own(standard | {"atoms": phase.atoms}) if own else {})


def _problems(form: Phase) -> list[tuple[str, str]]:
    return form.model.problems({**form.values, "atoms": form.atoms})


def _with_optional_terms(form: Phase, P: Array, T: Array) -> Phase:
    """Add, at zero, each optional term of Cp, expansivity or compressibility that then vanishes."""
    gibbs = form.evaluate("gibbs", P, T)
    for name, parameter in form.model.parameters.items():
        if name not in form.values and parameter.role in _SERIES and parameter.lower < 0:
            trial = form.with_values({name: 0.0})
            if not _problems(trial) and np.allclose(
                trial.evaluate("gibbs", P, T), gibbs, rtol=1e-12
            ):
                form = trial
    return form


def _targets(
    phase: Phase, form: Phase, match: Sequence[str], P: Array, T: Array
) -> dict[str, tuple[Array, float]]:
    """Return the values and the unit of misfit of each property that both forms have."""
    targets = {}
    for name in match:
        wanted = phase.evaluate(name, P, T)
        typical = float(np.median(np.abs(wanted)))
        unit = _PER_ATOM[name] * phase.atoms if name in _PER_ATOM else _RELATIVE[name] * typical
        if unit > 0 and np.isfinite(wanted).all() and np.isfinite(form.evaluate(name, P, T)).all():
            targets[name] = (wanted, unit)
    return targets


def _felt(
    form: Phase, name: str, targets: Mapping[str, tuple[Array, float]], P: Array, T: Array
) -> bool:
    """Return whether a parameter moves any target, as K' does not on the 1-bar isobar."""
    parameter = form.parameter(name)
    return parameter is not None and any(
        (np.abs(form.gradient(quantity, P, T, [name])) * parameter.scale > unit).any()
        for quantity, (_, unit) in targets.items()
    )


def _fit(
    form: Phase,
    free: list[str],
    targets: Mapping[str, tuple[Array, float]],
    P: Array,
    T: Array,
    soften: bool,
) -> Phase:
    """Return the least-squares form. The unknowns are moves from the start, in scales."""
    described = [parameter for parameter in map(form.parameter, free) if parameter]
    scale, lower, upper = np.array([(p.scale, p.lower, p.upper) for p in described]).T
    origin = np.clip([form.values[name] for name in free], lower, upper)
    soft = np.repeat([soften and name != "gibbs" for name in targets], P.size)

    def at(move: Array) -> Phase:
        return form.with_values(dict(zip(free, (origin + move * scale).tolist(), strict=True)))

    def misfit(trial: Phase) -> Array:
        each = [(trial.evaluate(q, P, T) - wanted) / unit for q, (wanted, unit) in targets.items()]
        return np.concatenate(each)

    def residuals(move: Array) -> Array:
        z = misfit(at(move))
        return np.concatenate([np.where(soft, _SOFT * np.arcsinh(z / _SOFT), z), _PULL * move])

    def jacobian(move: Array) -> Array:
        trial = at(move)
        slopes = np.vstack([trial.gradient(q, P, T, free) / u for q, (_, u) in targets.items()])
        damping = np.where(soft, 1 / np.hypot(1, misfit(trial) / _SOFT), 1)
        rows = np.nan_to_num(slopes * scale * damping[:, None], posinf=0, neginf=0)
        return np.vstack([rows, _PULL * np.eye(len(free))])

    bounds = ((lower - origin) / scale, (upper - origin) / scale)
    # The solver's first step is as long as its starting vector, so that must not be near zero.
    found = least_squares(
        lambda shifted: residuals(shifted - 1),
        np.ones(len(free)),
        lambda shifted: jacobian(shifted - 1),
        (bounds[0] + 1, bounds[1] + 1),
        ftol=1e-4,
        max_nfev=50,
    )
    return at(found.x - 1)
