"""Find the assemblage of least Gibbs energy, at one point or at many at once."""

from lithotherm.solver.result import Equilibrium, equilibrate
from lithotherm.solver.states import States, minimise

__all__ = ["Equilibrium", "States", "equilibrate", "minimise"]
