"""Lin and Pelton's model of a binary silicate melt, as Scanlon (1988) modified it.

In a mole of oxides, z moles of the basic oxide each break a bridging oxygen:

    G = H z + RT [(x-z) ln((x-z)/(1-z)) + (1-x) ln((1-x)/(1-z))
                  + (2-2x-z) ln((2-2x-z)/(2-2x)) + z ln(z/(2-2x))]

G is least where z (1-z) = exp(-H/RT) (x-z) (2-2x-z). The thesis has H = -39005 J for MgO-SiO2.
"""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess._speciation import Speciation


class LinPelton(Speciation):
    parameters = MappingProxyType({"H": Parameter("J/mol", 1e5, "mixing")})

    def species_potentials(self, T: Array, x: Array, p: Parameters) -> tuple[Array, Array]:
        K, bridges = np.exp(-p["H"] / (R * T)), 2 * (1 - x)
        linear, constant = 1 + K * (x + bridges), K * x * bridges
        z = 2 * constant / (linear + np.sqrt(linear**2 - 4 * (1 + K) * constant))
        former = (1 - x) / (1 - z) * (1 - z / bridges) ** 2
        return R * T * np.log((x - z) / (1 - z)), R * T * np.log(former)


MODEL = LinPelton()
