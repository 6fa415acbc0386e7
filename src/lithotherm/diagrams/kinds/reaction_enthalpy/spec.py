"""`kind: reaction_enthalpy`: a reaction's enthalpy at 1 bar against T, with its calorimetry."""

from lithotherm.diagrams.spec import Diagram, TemperatureSpan


class ReactionEnthalpy(Diagram):
    reaction: str
    T_K: TemperatureSpan
    # A second dataset, whose curve is dashed.
    compare: str | None = None


SPEC = ReactionEnthalpy
