"""Equilibrium constants with solutes, such as solubilities, against temperature."""

import warnings
from itertools import cycle, product

import numpy as np
import pandas as pd

from lithotherm.calculations.aqueous import aqueous
from lithotherm.core.constants import BAR, GPA, ZERO_CELSIUS, Array, BoolArray
from lithotherm.dataset import Dataset
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.log_k.spec import LogK

_POINTS = 14  # on a curve; each state of water costs 50 ms


def draw(spec: LogK, context: Context) -> Drawing:
    dataset, T = context.load(spec.dataset), np.linspace(*spec.T_K, _POINTS)
    figure, (axes,) = style.panels(legend=2.6)
    curves = product(spec.reactions, spec.at_GPa)
    table = pd.DataFrame({"T_C": T - ZERO_CELSIUS})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for (reaction, gigapascals), colour in zip(curves, cycle(style.COLOURS), strict=False):
            P = gigapascals and gigapascals * GPA
            where = f"{P / BAR / 1000:g} kbar" if P else "1 bar, then boiling"
            minerals = " + ".join(_phases(dataset, reaction)) or reaction
            label = ", ".join(
                [minerals] * (len(spec.reactions) > 1) + [where] * (len(spec.at_GPa) > 1)
            )
            values = table[f"{reaction}, {where}"] = aqueous.log_k(dataset, reaction, P, T)
            trusted = np.where(_in_range(dataset, reaction, P, T), values, np.nan)
            axes.plot(table["T_C"], values, color=colour, linestyle=style.EXTRAPOLATED["linestyle"])
            axes.plot(table["T_C"], trusted, color=colour, label=style.formula(label))
            errors = aqueous.log_k_error(dataset, reaction, P, T)
            style.band(axes, table["T_C"], values, errors, color=colour)
    title = f"log K of {spec.reactions[0]}" if len(spec.reactions) == 1 else "log K"
    title += f" at {where}" * (len(spec.at_GPa) == 1)
    axes.set(xlabel="T (°C)", ylabel="log K", title=style.formula(title), xmargin=0)
    style.side_legend(axes)
    notes = dict.fromkeys(str(warning.message) for warning in caught)
    bands = ["Bands are 95 %, from the minerals alone."] * bool(dataset.uncertainty.labels)
    sources = f"Minerals of {dataset.name}, dotted beyond their range; solutes of pygcc."
    caption = " ".join([sources, *bands, *notes])
    phases = list(dict.fromkeys(n for text in spec.reactions for n in _phases(dataset, text)))
    return Drawing(figure, title, caption, {"log K": table}, phases)


def _phases(dataset: Dataset, reaction: str) -> list[str]:
    return [member.name for member in aqueous.parse(dataset, reaction) if member.phase]


def _in_range(dataset: Dataset, reaction: str, P: float | None, T: Array) -> BoolArray:
    """Return where the models of all the reaction's minerals may be trusted."""
    inside, state = np.ones(T.shape, dtype=bool), aqueous.state(P, T)
    for member in aqueous.parse(dataset, reaction):
        if member.phase:
            inside &= member.phase.limits.contains(*state)
    return inside
