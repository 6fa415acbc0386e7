"""Pure phases in the two forms that most programs share, and the error of putting them so."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, ZERO_CELSIUS, Array, R
from lithotherm.core.errors import InputError
from lithotherm.estimation.projection import project
from lithotherm.exports.base import NotHeld
from lithotherm.models.base import Range
from lithotherm.models.pure.fluids import pitzer_sterner_h2o
from lithotherm.models.pure.holland_powell import _hp_thermal, _tait
from lithotherm.phases import Phase, fluid

PITZER_STERNER = ("pitzer_sterner_h2o", "pitzer_sterner_co2")
AQUEOUS = Range(T_REF, ZERO_CELSIUS + 1000, 0, 0.5 * GPA)  # as far as SUPCRT92 goes
ONE_BAR = Range(0, np.inf, P_REF, P_REF)
ORDERING_CAVEAT = (
    "With a Bragg-Williams term, the program may settle on a metastable order: close to a "
    "first-order transition, or when cold and above 4 GPa."
)
OLDER_GAS_CONSTANT = 8.3144  # J/(mol K); as far from today's as most programs' R lies


@dataclass(frozen=True)
class Form:
    """A phase in another model, and its largest error in G over `span`, in J/mol."""

    phase: Phase
    span: Range
    error: float = 0.0
    note: str = ""


def grid(span: Range, pressures: int = 21, temperatures: int = 121) -> tuple[Array, Array]:
    """Return evenly spaced P and T, flattened, from 1 bar up."""
    levels = np.unique(np.linspace(span.P_min, span.P_max, pressures).clip(P_REF))
    P, T = np.meshgrid(levels, np.linspace(span.T_min, span.T_max, temperatures))
    return P.ravel(), T.ravel()


def largest_error(gibbs: Callable[[Array, Array], Array], phase: Phase, span: Range) -> float:
    """Return how far a function of P and T departs from a phase's G, wherever that exists."""
    P, T = grid(span)
    wanted = phase.evaluate("gibbs", P, T)
    return float(np.abs(gibbs(P, T) - wanted)[np.isfinite(wanted)].max(initial=0))


def defined_span(phase: Phase, within: Range | None = None) -> Range:
    """Return a phase's range, narrowed until G exists throughout."""
    span = phase.limits & within if within else phase.limits
    if span.T_min >= span.T_max or span.P_min > span.P_max:
        raise NotHeld(f"Its range, {phase.limits}, lies outside the format's, {within}.")
    P, T = grid(span)
    absent = ~np.isfinite(phase.evaluate("gibbs", P, T))
    usable = T[absent & (P.min() == P)].min(initial=np.inf) > T
    if np.unique(T[usable]).size < 2:
        raise NotHeld(f"It has no Gibbs energy over {span}.")
    highest = P[P[absent & usable].min(initial=np.inf) > P].max()
    return replace(span, T_max=float(T[usable].max()), P_max=float(highest))


@lru_cache(maxsize=1024)
def holland_powell(phase: Phase) -> Form:
    """Return a solid or melt in the model `holland_powell`, with every optional value given."""
    if phase.model.is_fluid:
        raise NotHeld(f"The format has no equation for a fluid of the model {phase.model_name}.")
    if phase.model_name == "holland_powell":
        form = Form(phase, phase.limits)
    else:
        span = defined_span(phase)
        try:
            projected = project(phase, "holland_powell", span).phase
        except InputError as fault:
            raise NotHeld(f"It cannot be projected. {fault}") from None
        error = largest_error(partial(projected.evaluate, "gibbs"), phase, span)
        form = Form(projected, span, error, _at_one_bar(projected, phase, span))
    p = {**form.phase.values, "atoms": phase.atoms}
    optional = {
        "T_einstein": float(_tait.einstein_temperature(p)),
        "K0_double_prime": float(_tait.modulus_curvature(p)),
    }
    return replace(form, phase=form.phase.with_values(optional))


def from_zero_pressure(form: Phase, added_volume: float = 0) -> dict[str, float]:
    """Return the values of `holland_powell` for a Tait equation that counts P from 0, not 1 bar.

    Shifting the origin of V = V0 (1 - a + a (1 + b (P - Pth))^-c) gives the same form, so G is
    unchanged; the values move by parts in a million. So does adding a constant volume, in m3/mol.
    """
    p = dict(form.values)
    tait = _tait.Tait(np.asarray(P_REF), np.asarray(T_REF), p)
    stretch = 1 - tait.b * P_REF
    compressible = p["V0"] * tait.a * stretch**-tait.c
    volume = p["V0"] * (1 - tait.a) + compressible + added_volume
    a, b, c = compressible / volume, tait.b / stretch, tait.c
    modulus, slope = 1 / (a * b * c), (c + 1) / (a * c) - 1
    return p | {
        "V0": volume,
        "alpha0": p["alpha0"] * p["K0"] / modulus,
        "K0": modulus,
        "K0_prime": slope,
        "K0_double_prime": (1 + slope) * (1 / a - 1) / modulus,
    }


def native_fluid(phase: Phase, gas_constant: float = OLDER_GAS_CONSTANT) -> Form:
    """Return a fluid whose equation of state the program has too, with the range they share."""
    span, notes = phase.limits, []
    if phase.model_name == "pitzer_sterner_h2o":
        span = replace(span, T_min=max(span.T_min, pitzer_sterner_h2o.T_JOIN))
        notes.append("Below this range the dataset continues the liquid by an equation of its own.")
    if gas_constant == R:
        return Form(phase, span, 0, " ".join(notes))
    notes.append("The error allows for an older value of the gas constant.")
    error = abs(1 - gas_constant / R) * _compression(phase, span)
    return Form(phase, span, error, " ".join(notes))


def ideal_gas(phase: Phase, program: str) -> Form:
    """Return a fluid to which a program gives another equation of state, so only 1 bar is ours."""
    span = phase.limits & ONE_BAR
    note = f"Above 1 bar, {program} treats it in its own way."
    return Form(phase, span, _compression(phase, span), note)


def _compression(phase: Phase, span: Range) -> float:
    """Return the largest RT ln(fugacity / 1 bar), in J/mol."""
    return largest_error(lambda _, T: _hp_thermal.gibbs(T, phase.values), phase, span)


@lru_cache(maxsize=1024)
def maier_kelley(phase: Phase) -> Form:
    """Return a phase in the model `helgeson` or `helgeson_gas`, with one region of Cp.

    H, S and V are the phase's own at 298.15 K, and Cp is fitted to G at 1 bar.
    """
    is_gas = phase.model.is_fluid
    if is_gas and phase.elements == {"H": 2, "O": 1}:
        raise NotHeld(f"The program has its own {fluid.WATER}, the solvent.")
    span = defined_span(phase, AQUEOUS & ONE_BAR if is_gas else AQUEOUS)
    model = "helgeson_gas" if is_gas else "helgeson"
    if phase.model_name == model and "T1" not in phase.values:
        return Form(phase, span)
    anchors = {"H0": "enthalpy", "S0": "entropy"} if span.T_min <= T_REF else {}
    anchors |= {} if is_gas else {"V0": "volume"}
    fixed = {k: float(phase.evaluate(q, P_REF, span.T_min)) for k, q in anchors.items()}
    if not np.isfinite(list(fixed.values())).all():
        raise NotHeld("It has no volume.")
    projected = _with_one_region(phase, model, fixed, span & ONE_BAR)
    error = largest_error(partial(projected.evaluate, "gibbs"), phase, span)
    return Form(projected, span, error, _at_one_bar(projected, phase, span))


def _with_one_region(phase: Phase, model: str, fixed: dict[str, float], span: Range) -> Phase:
    """Fit the rest of H0, S0, a1, b1 and c1 to G. It is linear in them, so one step is enough."""
    free = [name for name in ("H0", "S0", "a1", "b1", "c1") if name not in fixed]
    form = Phase(phase.name, phase.formula, model, dict.fromkeys(free, 0.0) | fixed, span)
    P, T = grid(span)
    slopes = form.gradient("gibbs", P, T, free)
    wanted = phase.evaluate("gibbs", P, T) - form.evaluate("gibbs", P, T)
    return form.with_values(dict(zip(free, least_squares(slopes, wanted).tolist(), strict=True)))


def least_squares(columns: Array, wanted: Array) -> Array:
    """Return the best multiples of columns of any size; `wanted` may have several columns."""
    sizes = np.abs(columns).max(axis=0).clip(1e-300)
    return (np.linalg.lstsq(columns / sizes, wanted, rcond=1e-13)[0].T / sizes).T


def _at_one_bar(form: Phase, phase: Phase, span: Range) -> str:
    if span.P_max <= P_REF or span.P_min > P_REF:
        return ""
    error = largest_error(partial(form.evaluate, "gibbs"), phase, span & ONE_BAR)
    return f"At 1 bar: {np.ceil(error):.0f} J/mol."
