"""The density of the stable assemblage along geotherms."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from lithotherm.calculations.paths import Rock
from lithotherm.core.constants import GPA
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.depth import at_depth
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.density_profile.spec import DensityProfile

_POINTS, _EVERY = 241, 20  # the table lists every so many points
_NEARBY = 5  # points on each side


def draw(spec: DensityProfile, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    depth = np.linspace(*spec.depth_km, _POINTS)
    P = at_depth(spec.planet, "P_GPa", depth) * GPA
    figure, (axes,) = style.panels(legend=2.4)
    tables, extrapolated = [], set()
    for column in spec.columns:
        rock = Rock(dataset, column.bulk, spec.only, spec.without)
        states = rock.states(P, at_depth(column.geotherm, "T_K", depth))
        extrapolated |= states.extrapolated()
        density = np.where(states.converged, states.density(), np.nan)
        error = rock.density_error(states) if dataset.uncertainty.labels else np.nan * depth
        (line,) = axes.plot(depth, density, label=column.name, linewidth=1.2)
        nearby = sliding_window_view(np.pad(density, _NEARBY, "edge"), 2 * _NEARBY + 1)
        # Within a narrow loop, a linear error can be several times the whole jump.
        capped = np.minimum(error, np.maximum(np.ptp(nearby, axis=1) / 4, np.median(error)))
        style.band(axes, depth, density, capped, color=line.get_color())
        table = {"column": column.name, "depth_km": depth, "P_GPa": P / GPA, "T_K": states.T}
        table |= {"density_kg_per_m3": density, "density_err_kg_per_m3": error}
        table |= {"assemblage": [" + ".join(names) for names in states.assemblages()]}
        tables.append(pd.DataFrame(table)[::_EVERY])
    if spec.planet.density_kg_per_m3 is not None:
        reference = at_depth(spec.planet, "density_kg_per_m3", depth)
        axes.plot(depth, reference, label=spec.planet.name, **style.COMPARED)
    axes.set(xlim=spec.depth_km, xlabel="Depth (km)", ylabel="Density (kg/m³)")
    drawing.wrapped_legend(axes, [])
    remarks = drawing.remarks(dataset, spec, extrapolated)
    return Drawing(
        figure,
        "Density along geotherms",
        f"Pressures are those of {spec.planet.name}. {remarks} At a jump, the band "
        "is cut to the size of the jump.",
        {"Profiles": pd.concat(tables, ignore_index=True)},
    )
