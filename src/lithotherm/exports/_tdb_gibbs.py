"""G of a pure phase as an expression of a TDB file, in P (Pa) and T (K).

Thermo-Calc's syntax has no division and only whole powers, hence the EXP, LN and **(-1).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.polynomial import Polynomial

from lithotherm.core.constants import GPA, P_REF, T_REF, Array, R
from lithotherm.exports import _forms
from lithotherm.exports._text import number
from lithotherm.models.base import Range
from lithotherm.models.pure.holland_powell import _bragg_williams, _hp_thermal, _tait
from lithotherm.models.pure.scanlon import _anchored
from lithotherm.phases import Phase

Values = Mapping[str, float]
Define = Callable[[str], str]  # stores an expression as a function, and returns its name
RISE = f"(P-{P_REF:.0f})"
_ORDERING_STEPS = 20
_SUPERCRITICAL = Range(800, 2000, 0, 5 * GPA)
_DENSE = 5e7  # Pa; about where a fluid stops being ideal


@dataclass(frozen=True)
class Gibbs:
    expression: str
    form: _forms.Form


def total(terms: Iterable[tuple[float, str]]) -> str:
    """Return a sum of multiples of expressions. Spaces mark where a line may break."""
    parts = [
        f"{'-' if multiple < 0 else '+'}{number(abs(multiple))}{'*' * bool(factor)}{factor}"
        for multiple, factor in terms
        if multiple
    ]
    return " ".join(parts) or "+0"


def gibbs(phase: Phase, define: Define) -> Gibbs:
    """Return a phase's G: exact where it has a closed form, and otherwise projected."""
    if phase.model.is_fluid:
        return _fluid(phase, define)
    if phase.model_name == "scanlon_murnaghan":
        p = phase.values
        return Gibbs(
            f"{_anchored_heat(p)} {_murnaghan(p, define)}", _forms.Form(phase, phase.limits)
        )
    form = _forms.holland_powell(phase)
    p = form.phase.values
    parts = [_heat(p), _tait_term(p, define)]
    if "landau_Tc" in p:
        parts.append(_landau(p, define))
    if "bw_H" in p:
        parts.append(_ordering_term(p, define))
        error = _forms.largest_error(partial(_iterated, form.phase), phase, form.span)
        note = f"Its order is that after {_ORDERING_STEPS} steps from full order."
        form = replace(form, error=error, note=note)
    return Gibbs(" ".join(parts), form)


def _power(base: str, exponent: float) -> str:
    return f"EXP({number(exponent)}*LN({base}))"


def _heat(p: Values) -> str:
    """Return G at 1 bar for Cp = a + bT + c/T^2 + d/sqrt(T)."""
    b, c, d = p["cp_b"], p["cp_c"], p["cp_d"]
    curved = [(-p["cp_a"], "T*LN(T)"), (-b / 2, "T**2"), (-c / 2, "T**(-1)")]
    # At T = 1 K and 2 K, what those terms leave is a straight line.
    T = np.array([1.0, 2.0])
    line = _hp_thermal.gibbs(T, p) + p["cp_a"] * T * np.log(T) + b / 2 * T**2 + c / 2 / T
    one, two = line - 4 * d * np.sqrt(T)
    return total([(2 * one - two, ""), (two - one, "T"), *curved, (4 * d, _power("T", 0.5))])


def _tait_term(p: Values, define: Define) -> str:
    tait = _tait.Tait(np.asarray(P_REF), np.asarray(T_REF), p)
    a, b, c, softening = tait.a, tait.b, tait.c, tait.b * tait.amplitude
    occupancy = f"(EXP({number(p['T_einstein'])}*T**(-1))-1)**(-1)"
    hot = define(total([(1 + softening * tait.occupancy, ""), (-softening, occupancy)]))
    pressed = define(f"+{hot} {total([(b, RISE)])}")
    size = p["V0"] * a / (b * (1 - c))
    powers = [(size, _power(pressed, 1 - c)), (-size, _power(hot, 1 - c))]
    return total([(p["V0"] * (1 - a), RISE), *powers])


def _landau(p: Values, define: Define) -> str:
    Tc, S, V = p["landau_Tc"], p["landau_S"], p["landau_V"]
    start = np.sqrt(max(1 - T_REF / Tc, 0))
    cooling = define(total([(1, ""), (V / S / Tc, RISE), (-1 / Tc, "T")]))
    # The greater of that and 0, rounded off by less than 0.01 J so that it has derivatives.
    fourth = define(f"+0.5*{cooling} +0.5*{_power(f'{cooling}**2+1E-10', 0.5)}")
    reference = [(start * S * Tc * (1 - start**2 / 3), ""), (-start * S, "T"), (start * V, RISE)]
    return total([*reference, (-2 / 3 * S * Tc, _power(fourth, 1.5))])


def _ordering_term(p: Values, define: Define) -> str:
    """Return G of disorder. The order has no closed form, so functions iterate towards it.

    G is stationary in the order, so what remains of its error hardly matters.
    """
    n, scale = p["bw_n"], R * p["bw_factor"]
    share, k = 4 * n / (n + 1) ** 2, scale * n / (n + 1)
    H = define(total([(p["bw_H"], ""), (p["bw_V"], "P")]))
    W = define(total([(p["bw_W"], ""), (p["bw_WV"], "P")]))
    disorder = "0"  # 1 - Q
    for _ in range(_ORDERING_STEPS):
        growth = f"EXP({number(1 / k)}*T**(-1)*( {H}+{W}*(1-2*{disorder})))"
        inside = total([(1 - share, ""), (share, growth)])
        disorder = define(f"+2*(1+{_power(inside, 0.5)})**(-1)")
    terms = []
    for sites, multiple in ((1, n / (n + 1)), (n, 1 / (n + 1))):
        x = f"({number(multiple)}*{disorder})"
        terms += [(scale * sites, f"T*{y}*LN( {y})") for y in (x, f"(1-{x})")]
    return f"+{disorder}*({H}+(1-{disorder})*{W}) {total(terms)}"


def _iterated(form: Phase, P: Array, T: Array) -> Array:
    """Return the G that the file gives a phase with a Bragg-Williams term."""
    p = form.values
    exact = _bragg_williams.BraggWilliams(P, T, p)
    n, order = exact.n, np.ones_like(T)
    share = 4 * n / (n + 1) ** 2
    for _ in range(_ORDERING_STEPS):
        growth = np.exp((exact.H + exact.W * (2 * order - 1)) / (exact.k * T))
        order = 1 - np.maximum(2 / (1 + np.sqrt(1 - share + share * growth)), 1e-15)
    stepped = _bragg_williams.BraggWilliams(P, T, p)
    stepped.Q = order
    with np.errstate(all="ignore"):
        return form.evaluate("gibbs", P, T) - exact.gibbs() + stepped.gibbs()


def _anchored_heat(p: Values) -> str:
    """Return G at 1 bar of the models of Scanlon (1988), in powers of T."""
    T0, b, c = _anchored.T0, p.get("b", 0.0), p.get("c", 0.0)
    in_t = Polynomial([p.get(f"a{i}", 0.0) for i in _anchored.POWERS_OF_T])
    first, *higher = (in_t(Polynomial([-T0, 1])) - b / T0**2 - c / T0**0.5).coef
    # Each term of G, as its multiple, its expression, and its value and slope at T0.
    terms = [
        (-first, "T*LN(T)", T0 * np.log(T0), np.log(T0) + 1),
        (-b / 2, "T**(-1)", 1 / T0, -1 / T0**2),
        (4 * c, _power("T", 0.5), T0**0.5, 0.5 / T0**0.5),
        *(
            (-a / (n * (n - 1)), f"T**{n}", T0**n, n * T0 ** (n - 1))
            for n, a in enumerate(higher, 2)
        ),
    ]
    for n, theta in (("n1", "theta1"), ("n2", "theta2")):
        if n in p:
            u = p[theta] / T0
            log = np.log(-np.expm1(-u))
            expression = f"T*LN(1-EXP(-{number(p[theta])}*T**(-1)))"
            terms.append((R * p[n], expression, T0 * log, log - u / np.expm1(u)))
    slope = -p["S1000"] - sum(multiple * rate for multiple, _, _, rate in terms)
    constant = p["H1000"] - T0 * (p["S1000"] + slope) - sum(t[0] * t[2] for t in terms)
    return total([(constant, ""), (slope, "T"), *(term[:2] for term in terms)])


def _murnaghan(p: Values, define: Define) -> str:
    N, t = p["N"], f"(T-{_anchored.T0:.0f})"
    series = [(p.get(name, 0.0), f"{t}**{i}") for i, name in enumerate(_anchored.EXPANSION, 1)]
    expansion = define(total([(1, ""), *series]))
    stiffening = define(total([(1, ""), (N / p["K1000"], f"{RISE}* {_power(expansion, N)}")]))
    work = f"{_power(expansion, 1 - N)}* ({_power(stiffening, 1 - 1 / N)}-1)"
    return total([(p["V1000"] * p["K1000"] / (N - 1), work)])


def _fluid(phase: Phase, define: Define) -> Gibbs:
    """Fit G - RT ln P by powers of T and of ln(1 + P / 50 MPa)."""
    span = _forms.defined_span(phase, _SUPERCRITICAL)
    u = define(f"+LN(1+{number(1 / _DENSE)}*P)")
    powers = [(i, j) for i in range(8) for j in range(-1, 3)]

    def columns(P: Array, T: Array) -> Array:
        series = [np.log1p(P / _DENSE) ** i * T**j for i, j in powers]
        return np.transpose([*series, T * np.log(T)])

    def ideal(P: Array, T: Array) -> Array:
        return R * T * np.log(P / P_REF)

    # Most of the curvature lies below the first step of an even grid.
    spans = [span, replace(span, P_max=max(span.P_max / 10, span.P_min, P_REF))]
    P, T = np.hstack([_forms.grid(part, 21, 25) for part in spans])
    multiples = _forms.least_squares(columns(P, T), phase.evaluate("gibbs", P, T) - ideal(P, T))
    error = max(
        _forms.largest_error(lambda P, T: ideal(P, T) + columns(P, T) @ multiples, phase, part)
        for part in spans
    )
    factors = [f"{u}**{i}*" * bool(i) + f"T**({j})" for i, j in powers] + ["T*LN(T)"]
    terms = [(R, f"T*LN({number(1 / P_REF)}*P)"), *zip(multiples, factors, strict=True)]
    return Gibbs(total(terms), _forms.Form(phase, span, error))
