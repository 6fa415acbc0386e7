"""An ideal gas with a Maier-Kelley heat capacity: Helgeson et al. (1978), Table 9."""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import P_REF, ZERO_CELSIUS, Array, R
from lithotherm.models.base import Model, Parameters, Range
from lithotherm.models.pure.helgeson import _maier_kelley
from lithotherm.models.pure.helgeson.helgeson import Helgeson


class HelgesonGas(Model):
    """G = G(1 bar, T) + RT ln(P / 1 bar). At high pressure, read P as the fugacity."""

    parameters = MappingProxyType(_maier_kelley.PARAMETERS)
    limits = Range(ZERO_CELSIUS, 2000, 0, Helgeson.limits.P_max)
    is_fluid = True
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return _maier_kelley.gibbs(T, p) + R * T * np.log(P / P_REF)

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return _maier_kelley.entropy(T, p) - R * np.log(P / P_REF)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return R * T / P

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return _maier_kelley.heat_capacity(T, p)


MODEL = HelgesonGas()
