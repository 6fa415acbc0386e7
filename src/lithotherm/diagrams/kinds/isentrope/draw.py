"""The temperature of a rock that rises with no exchange of heat, and stays in equilibrium."""

import numpy as np
import pandas as pd

from lithotherm.calculations.paths import Rock
from lithotherm.core.constants import GPA, P_REF
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.depth import at_depth
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.isentrope.spec import Isentrope

_POINTS, _EVERY = 101, 10  # the table lists every so many points


def draw(spec: Isentrope, context: Context) -> Drawing:
    dataset, planet = context.load(spec.dataset), spec.planet
    rock = Rock(dataset, spec.bulk, spec.only, spec.without)
    figure, (axes,) = style.panels(legend=2.0)
    tables, extrapolated = [], set()
    for deepest, T in spec.starts:
        label = f"from {deepest:g} km, {T:g} K"
        depths = np.linspace(deepest, planet.depth_km[0], _POINTS)
        P = np.maximum(at_depth(planet, "P_GPa", depths) * GPA, P_REF)
        states, error = rock.isentrope((P[0], T), P)
        extrapolated |= states.extrapolated()
        depth = depths[np.isin(P, states.P)]
        error = error if dataset.uncertainty.labels else np.nan * depth
        (line,) = axes.plot(depth, states.T, label=label, marker="o", markevery=[0])
        style.band(axes, depth, states.T, error, color=line.get_color())
        table = {"path": label, "depth_km": depth, "P_GPa": states.P / GPA, "T_K": states.T}
        table |= {"T_err_K": error, "assemblage": [" + ".join(a) for a in states.assemblages()]}
        tables.append(pd.DataFrame(table)[::_EVERY])
    axes.set(xlabel="Depth (km)", ylabel="T (K)")
    drawing.wrapped_legend(axes, [])
    return Drawing(
        figure,
        f"Isentropes of {drawing.bulk_name(spec.bulk)}",
        f"Pressures are those of {planet.name}. {drawing.remarks(dataset, spec, extrapolated)}",
        {"Paths": pd.concat(tables, ignore_index=True)},
    )
