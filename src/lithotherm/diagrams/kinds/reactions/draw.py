"""A plot for each reaction that has runs."""

from collections.abc import Iterator
from dataclasses import replace

from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing.reaction_panels import as_written, panels_of, runs_by_reaction
from lithotherm.diagrams.drawing.reaction_plot import ReactionPlotter, compared, moles_in
from lithotherm.diagrams.kinds.reactions.spec import Reactions
from lithotherm.phases.identity import usual_forms


def draw(spec: Reactions, context: Context) -> Iterator[Drawing]:
    dataset, measurements = context.load(spec.dataset), context.measurements
    plotter = ReactionPlotter(dataset, compared(dataset, spec.compare, context))
    for key, runs in runs_by_reaction(measurements).items():
        form = usual_forms(runs["reaction"])[key]
        if spec.dataset == context.fit or moles_in(dataset, form):
            drawing = plotter.draw(form, panels_of(as_written(runs, form), form))
            yield replace(drawing, name=form)
