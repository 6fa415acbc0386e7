"""The figures of the consistency checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lithotherm.core.constants import GPA
from lithotherm.diagrams.drawing import style
from lithotherm.io import files


def draw(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, Figure]]:
    """Yield each figure under its file name."""
    for reaction, corners in tables["regions"].groupby("reaction", sort=False):
        yield f"region-{files.slug(reaction)}", _region(reaction, corners)
    if len(tables["pressure_offsets"]):
        yield "pressure_offsets", _pressure_offsets(tables["pressure_offsets"])
    yield "held_out", _held_out(tables["held_out"])


def _region(reaction: str, corners: pd.DataFrame) -> Figure:
    """Draw dH against dS, less the trend along the band, which would otherwise be a hairline."""
    figure, (axes,) = style.panels(size=(4.6, 3.3), legend=1.9)
    shapes = dict(list(corners.groupby("region")))
    fit = shapes["fit"]
    T = np.round(np.polyfit(fit["dS"], fit["dH"], 1)[0], -1)
    looks: dict[str, dict] = {
        "its own runs": {"facecolor": style.FIELD_COLOURS[1], "edgecolor": style.COLOURS[4]},
        "all data": {"facecolor": style.FIELD_COLOURS[0], "edgecolor": style.BLUE},
        "fit": {"facecolor": "none", "edgecolor": style.INK, "label": "the fit, 95 %"},
    }
    for name, look in looks.items():
        if name in shapes:
            dS, dH = shapes[name]["dS"], shapes[name]["dH"]
            look.setdefault("label", f"allowed by {name}")
            axes.fill(dS, (dH - T * dS) / 1000, **look)
    inner = corners[corners["region"] != "its own runs"]
    for limit, values in (
        (axes.set_xlim, inner["dS"]),
        (axes.set_ylim, (inner["dH"] - T * inner["dS"]) / 1000),
    ):
        limit(values.min() - np.ptp(values) / 2, values.max() + np.ptp(values) / 2)
    axes.set(xlabel="ΔS at 298 K (J/(mol K))", ylabel=f"ΔH − {T:.0f} K × ΔS (kJ/mol)")
    axes.set_title(style.formula(reaction))
    style.side_legend(axes)
    return figure


def _pressure_offsets(offsets: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(size=(5.4, 3.4), legend=1.3)
    axes.axhline(0, color=style.GREY, linewidth=0.6)
    scales = offsets["scale"].replace("", "not stated")
    looks = style.study_symbols(scales[scales != "not stated"])
    for scale, rows in offsets.groupby(scales):
        look = looks.get(scale, {"marker": ".", "color": "#9aa2ab", "linestyle": "none"})
        P = rows["P"] / GPA
        ends = [rows["percent"] + side * rows["percent_error"] for side in (-1, 1)]
        axes.vlines(P, *ends, color=look["color"], linewidth=0.6)
        axes.plot(P, rows["percent"], **(look | {"label": scale}))
    axes.set(xlabel="The study's typical P (GPa)", ylabel="Correction to its pressures (%)")
    style.side_legend(axes)
    return figure


def _held_out(held_out: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(size=(5.0, 3.0))
    runs = held_out["predictable"] & held_out["one_sided"] & (held_out["kind"] == "bracket")
    z = held_out["z_held_out"][runs].clip(-5.9, 5.9)
    for rows, colour in ((z[z <= 2], style.BLUE), (z[z > 2], style.ORANGE)):
        axes.hist(rows, bins=48, range=(-6, 6), color=colour)
    axes.axvline(0, color=style.INK, linewidth=0.8)
    axes.set(xlabel="Distance from the predicted curve (σ); the wrong side is positive")
    axes.set(ylabel="Held-out half-brackets")
    return figure
