"""Saxena and Fei's equation for hydrogen, which corresponding states miss above 4 kbar.

It does not tend to an ideal gas, so below 1 kbar their dilute equation stands in for it.
"""

from lithotherm.core.constants import GPA
from lithotherm.models.base import Range
from lithotherm.models.pure.fei import _fei_compressibility as equations
from lithotherm.models.pure.fei._fei_fluid import CorrespondingStates


class Hydrogen(CorrespondingStates):
    limits = Range(T_min=400, T_max=3000, P_max=11.5 * GPA)
    crustal = dense = equations.HYDROGEN


MODEL = Hydrogen()
