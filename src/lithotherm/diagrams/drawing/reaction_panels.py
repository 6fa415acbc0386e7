"""Choose the planes in which a reaction's runs are shown."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from lithotherm.calculations.grids.plane import FUGACITIES, Axis, Plane
from lithotherm.core.constants import GPA
from lithotherm.phases.fluid import CARBON_DIOXIDE, WATER
from lithotherm.phases.identity import identity, side_that_grew

COLUMNS = [
    *("study", "reaction", "grew", "used", "outlier", "P", "P_err", "T", "T_err"),
    *("x_CO2", "x_CO2_err", *FUGACITIES.values()),
]
_PADDING = 0.2  # of the span of the runs, on each side
_COLDEST = 100.0  # K


@dataclass(frozen=True)
class Panel:
    plane: Plane
    runs: pd.DataFrame

    @property
    def title(self) -> str:
        """The conditions that are held fixed."""
        texts = {"P": "{:.4g} GPa", "x_CO2": "X(CO₂) = {:.3g}"}
        return ", ".join(
            texts.get(name, name.replace("_", " ") + " = {:.3g}").format(
                value / GPA if name == "P" else value
            )
            for name, value in self.plane.fixed.items()
        )


def runs_by_reaction(measurements: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the runs that show which side of a reaction grew, by the reaction's identity."""
    if "grew" not in measurements:
        return {}
    runs = measurements[measurements["kind"] == "bracket"].dropna(subset=["P", "T"])
    runs = runs.reindex(columns=COLUMNS)
    return dict(iter(runs.groupby(runs["reaction"].map(identity), sort=False)))


def as_written(runs: pd.DataFrame, form: str) -> pd.DataFrame:
    """Return runs with `grew` naming a side of the reaction as `form` writes it."""
    if (runs["reaction"] == form).all():
        return runs
    pairs = zip(runs["grew"], runs["reaction"], strict=True)
    return runs.assign(grew=[side_that_grew(grew, text, form) for grew, text in pairs])


def conditions_of(runs: pd.DataFrame, reaction: str) -> list[tuple[str, ...]]:
    """Return, for each run, the conditions beyond P and T that bear on the reaction."""
    phases = reaction.split()
    bears = {
        name: runs[name].notna().to_numpy() for gas, name in FUGACITIES.items() if gas in phases
    }
    if WATER in phases or CARBON_DIOXIDE in phases:
        bears["x_CO2"] = runs["x_CO2"].between(0, 1, inclusive="neither").to_numpy()
    return [tuple(name for name in bears if bears[name][i]) for i in range(len(runs))]


def panels_of(runs: pd.DataFrame, reaction: str) -> list[Panel]:
    """Return as few panels as show every run at its own conditions."""
    conditions = conditions_of(runs, reaction)
    panels = []
    for extras in dict.fromkeys(conditions):
        rows = runs[[one == extras for one in conditions]]
        varying = [*extras, "P"]
        free = max(varying, key=lambda name: rows[name].nunique())
        held = [name for name in varying if name != free]
        for values, group in rows.groupby(held) if held else [((), rows)]:
            fixed = dict(zip(held, values, strict=True))
            axes = [span("T", group), span(free, group)]
            x, y = axes[::-1] if free == "x_CO2" else axes
            panels.append(Panel(Plane(x, y, fixed), group))
    return panels


def widened(plane: Plane, factor: float) -> Plane:
    """Return a plane that is so many times as wide and as high, as far as that is physical."""

    def wider(axis: Axis) -> Axis:
        return _about(axis.name, axis.low, axis.high, factor * (axis.high - axis.low))

    return replace(plane, x=wider(plane.x), y=wider(plane.y))


def span(name: str, runs: pd.DataFrame) -> Axis:
    """Return an axis that holds these runs, with room around them."""
    values = runs[name].to_numpy()
    low, high = float(values.min()), float(values.max())
    least = {"T": max(100, 0.1 * high), "P": max(0.3 * high, 0.02 * GPA)}
    return _about(name, low, high, max((1 + 2 * _PADDING) * (high - low), least.get(name, 2)))


def _about(name: str, low: float, high: float, width: float) -> Axis:
    if name == "x_CO2":
        return Axis(name, 0, 1)
    middle = (low + high) / 2
    start = middle - width / 2
    if name == "T":
        start = max(start, min(_COLDEST, low))
    if name == "P" and start < width / 10:
        start = 0
    return Axis(name, start, middle + width / 2)
