"""`kind: gibbs_error`: the error of a reaction along its curve, beside those of its phases."""

from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class GibbsError(Diagram):
    reaction: str
    T_K: TemperatureSpan


SPEC = GibbsError
