"""A phase's properties along isobars or isotherms, with their measurements."""

from collections.abc import Iterator

from lithotherm.core.constants import GPA, P_REF, T_REF
from lithotherm.dataset import quantities
from lithotherm.diagrams import measured
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing.property_plot import Paths, draw_properties
from lithotherm.diagrams.kinds.properties.spec import Properties


def draw(spec: Properties, context: Context) -> Iterator[Drawing]:
    dataset, paths = context.load(spec.dataset), _paths(spec)
    compared = context.load(spec.compare) if spec.compare else None
    for name in spec.phases:
        phase = quantities.pure_phase(dataset, name)
        rows = context.measurements
        figure = draw_properties(dataset, phase, spec.properties, paths, rows, compared)
        notes = {
            "Bands are 95 % intervals.": dataset.uncertainty.free.get(phase.key),
            f"Dashed: {spec.compare}.": measured.namesake(compared, phase),
            "Dotted: outside the model's range.": not phase.limits.contains(
                *paths.conditions()
            ).all(),
            "Symbols are the measurements made on or near a curve; open ones were not fitted.": (
                paths.holds(measured.of_phase(rows, phase)).any()
            ),
        }
        title = f"Properties of {phase.name} along {'isobars' if spec.T_K else 'isotherms'}"
        caption = " ".join(note for note, applies in notes.items() if applies)
        label = phase.name if len(spec.phases) > 1 else ""
        yield Drawing(figure, title, caption, phases=[phase.name], name=label)


def _paths(spec: Properties) -> Paths:
    if spec.P_GPa:
        return Paths("P", (spec.P_GPa[0] * GPA, spec.P_GPa[1] * GPA), spec.at_K or [T_REF])
    assert spec.T_K
    return Paths("T", spec.T_K, [max(P * GPA, P_REF) for P in spec.at_GPa] or [P_REF])
