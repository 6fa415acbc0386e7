"""Priors on properties: what holds a phase where its measurements do not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lithotherm.core.constants import GPA, P_REF, T_REF
from lithotherm.measurements import kinds
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.observations import Observations
from lithotherm.phases import Phase
from lithotherm.retrieval.settings import Fit

# The relative error of an adopted curve, at each of up to `_NODES` points outside the series.
CURVE_ERRORS = {"volume": 0.005, "heat_capacity": 0.02, "expansivity": 0.1, "bulk_modulus": 0.05}
_NODES = 7
# What counts as a series: so many rows, spanning so much.
_LEAST_ROWS, _LEAST_T_SPAN, _LEAST_P_SPAN = 3, 100.0, 1 * GPA


@dataclass(frozen=True)
class PropertyPrior:
    """A Gaussian prior on one property of a pure phase at one P and T, in SI."""

    phase: str
    quantity: str
    value: float
    error: float
    source: str
    P: float = P_REF
    T: float = T_REF


Spans = dict[str, tuple[float, float]]  # role -> the span of T or P over which it is measured


def measured_spans(rows: pd.DataFrame) -> dict[str, Spans]:
    """Return, for each phase, the roles of parameters that its own series measure."""
    quantity = rows["kind"].map(lambda name: kinds.get(name).quantity)
    P, T = rows["P"].to_numpy(), rows["T"].to_numpy()
    series: dict[tuple[str, str], list[float]] = defaultdict(list)
    direct = set()
    for (phase, measured), at in rows.groupby([rows["phases"], quantity]).indices.items():
        if measured == "volume":
            series[phase, "expansivity"] += list(T[at])
            series[phase, "compressibility"] += list(P[at])
        role = "compressibility" if measured.endswith("modulus") else measured
        series[phase, role] += list(P[at] if role == "compressibility" else T[at])
        if role != "heat_capacity":
            direct.add((phase, role))
    spans: dict[str, Spans] = defaultdict(dict)
    for (phase, role), points in series.items():
        least = _LEAST_P_SPAN if role == "compressibility" else _LEAST_T_SPAN
        if (phase, role) in direct or (len(points) >= _LEAST_ROWS and np.ptp(points) >= least):
            spans[phase][role] = (min(points), max(points))
    return spans


def adopted_curves(phase: Phase, spans: Spans, fit: Fit) -> Iterator[PropertyPrior]:
    """Yield priors that keep refitted properties on their adopted curves outside these spans."""
    top_T = min(phase.limits.T_max, fit.window.T_max_K)
    top_P = min(phase.limits.P_max, fit.window.P_max_GPa * GPA)
    for role, (low, high) in spans.items():
        if role == "volume":
            yield from adopted(phase, "volume", CURVE_ERRORS["volume"], P_REF, T_REF)
        elif role == "compressibility":
            for P in np.linspace(P_REF, top_P, _NODES):
                if not low <= P <= high or low == high:
                    yield from adopted(
                        phase, "bulk_modulus", CURVE_ERRORS["bulk_modulus"], P, T_REF
                    )
        elif role in CURVE_ERRORS:
            for T in np.geomspace(max(T_REF, phase.limits.T_min), top_T, _NODES):
                if not low <= T <= high:
                    yield from adopted(phase, role, CURVE_ERRORS[role], P_REF, T)


def adopted(
    phase: Phase, quantity: str, relative_error: float, P: float, T: float
) -> Iterator[PropertyPrior]:
    """Yield a prior at the value that the phase file gives, if it gives one."""
    value = float(phase.evaluate(quantity, P, T))
    if np.isfinite(value) and value != 0:
        source = f"the adopted {quantity.replace('_', ' ')} ({phase.source})"
        yield PropertyPrior(phase.name, quantity, value, relative_error * abs(value), source, P, T)


def observe(priors: Iterable[PropertyPrior]) -> Observations:
    """Express priors as observations, numbered in order."""
    table = pd.DataFrame(map(vars, priors), columns=list(PropertyPrior.__annotations__))
    rows = table.assign(value_err=table["error"], P_err=np.nan, T_err=np.nan)
    observations = Observations.of(rows, ErrorModel(), "")
    for (phase, quantity), at in table.groupby(["phase", "quantity"]).indices.items():
        observations.add(phase, quantity, at)
    return observations
