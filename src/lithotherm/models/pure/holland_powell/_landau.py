"""The tricritical Landau term of Holland and Powell (2011).

Q^4 = (Tc - T) / landau_Tc below Tc = landau_Tc + (P - 1 bar) landau_V / landau_S, and 0 above.
The term and its first derivatives vanish at 298.15 K and 1 bar, so H0, S0 and V0 remain those
of the real crystal.
"""

import numpy as np

from lithotherm.core.constants import P_REF, T_REF, Array
from lithotherm.models.base import Parameter, Parameters

PARAMETERS = {
    "landau_Tc": Parameter("K", 500, "ordering", required=False, lower=1),
    "landau_S": Parameter("J/(mol K)", 10, "ordering", required=False, lower=1e-3),
    "landau_V": Parameter("m3/mol", 1e-6, "ordering", required=False),
}


class Landau:
    """What the transition adds to each property at given P (Pa) and T (K), in SI."""

    def __init__(self, P: Array, T: Array, p: Parameters) -> None:
        self.Tc, self.S, self.V = p["landau_Tc"], p["landau_S"], p["landau_V"]
        self.T, self.pressure = T, P - P_REF
        self.undercooling = self.Tc + self.V / self.S * self.pressure - T
        self.held = "order" in p
        if self.held:
            self.Q2 = np.full(np.shape(self.undercooling), p["order"] ** 2)
        else:
            self.Q2 = np.sqrt(np.maximum(self.undercooling / self.Tc, 0))
        self.Q2_reference = np.sqrt(np.maximum(1 - T_REF / self.Tc, 0))

    def gibbs(self) -> Array:
        start, heat = self.Q2_reference, self.S * self.Tc
        reference = heat * (1 - start**2 / 3) - self.S * self.T + self.V * self.pressure
        if self.held:
            return start * reference - self.S * self.undercooling * self.Q2 + heat * self.Q2**3 / 3
        return start * reference - 2 / 3 * heat * self.Q2 * self.Q2 * self.Q2

    def entropy(self) -> Array:
        return self.S * (self.Q2_reference - self.Q2)

    def volume(self) -> Array:
        return self.V * (self.Q2_reference - self.Q2)

    def heat_capacity(self) -> Array:
        return np.where(
            (self.Q2 > 0) & (not self.held), self.T * self.S / (2 * self.Tc * self.Q2), 0
        )
