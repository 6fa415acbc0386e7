"""The stable assemblages of one bulk composition over pressure and temperature."""

import numpy as np

from lithotherm.calculations.sections import sections
from lithotherm.calculations.sections.crossings import Frame
from lithotherm.core.constants import GPA
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import section_drawing as drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.pt_section.spec import PTSection


def draw(spec: PTSection, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    low, high = spec.P_GPa
    locate = sections.pressure_temperature(spec.bulk, (low * GPA, high * GPA), spec.T_K)
    frame = Frame(dataset.determined_phases(), locate, spec.only, spec.without)
    section = sections.trace(frame, spec.points)

    figure, (axes,) = style.panels(size=(5.2, 4.8), legend=2.4)
    place = drawing.rectangle(axes, spec.T_K, spec.P_GPa)
    for geotherm in spec.geotherms:
        assert spec.planet is not None
        depths, pressures = spec.planet.depth_km, spec.planet.P_GPa
        P = np.interp(geotherm.depth_km, depths, pressures, left=np.nan, right=np.nan)
        axes.plot(geotherm.T_K, P, label=geotherm.name)
    small = drawing.draw_section(axes, section, place, dataset)
    axes.set(xlabel="T (K)", ylabel="P (GPa)")
    drawing.wrapped_legend(axes, small)
    return Drawing(
        figure,
        f"P-T section of {drawing.bulk_name(spec.bulk)}",
        drawing.remarks(dataset, spec, frame.extrapolated),
        {"Boundaries": drawing.boundary_table(section, place, ["T_K", "P_GPa"])},
        drawing.phases_of(section, dataset),
    )
