"""`kind: mixing_models`: a fit's excess enthalpies, refitted under several models of mixing."""

from pydantic import Field

from lithotherm.diagrams.spec import Diagram


class MixingModels(Diagram):
    # A label, and the phase file or folder that gives the solutions under that model. List each
    # among the fit's `phase_files` too, so that a change to it redraws the figure.
    models: dict[str, str] = Field(min_length=1)


SPEC = MixingModels
