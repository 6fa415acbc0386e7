"""Equilibrium at many points at once: the global minimum of G, or that of a given assemblage.

docs/solver.md states the equations, with their sources.
"""

from lithotherm.solver.coexistence import Coexistence, coexist
from lithotherm.solver.minimum import minimise
from lithotherm.solver.request import equilibrate, equilibria
from lithotherm.solver.result import Equilibrium
from lithotherm.solver.states import States

__all__ = [
    "Coexistence",
    "Equilibrium",
    "States",
    "coexist",
    "equilibrate",
    "equilibria",
    "minimise",
]
