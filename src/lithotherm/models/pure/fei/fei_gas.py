"""An ideal gas with Fei's (1989, Table 5.3) heat capacity: G = H(T) - T S(T) + RT ln(P / 1 bar)."""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import P_REF, Array, R
from lithotherm.models.base import Parameters
from lithotherm.models.pure.fei import _fei_heat


class IdealGas(_fei_heat.Segmented):
    """At high pressure it is only the reference state from which a fugacity is counted."""

    parameters = MappingProxyType(_fei_heat.PARAMETERS)
    is_fluid = True
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        H, S = _fei_heat.enthalpy_and_entropy(T, p)
        return H - T * S + R * T * np.log(P / P_REF)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _fei_heat.enthalpy_and_entropy(T, p)[1] - R * np.log(P / P_REF)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return R * T / P

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _fei_heat.heat_capacity(T, p)


MODEL = IdealGas()
