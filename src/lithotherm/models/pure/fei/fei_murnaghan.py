"""The solids of Saxena and Fei's papers on fluids: Murnaghan's equation with a constant K.

    V1 = V0 exp[alpha0 (T - T0) + alpha1 (T^2 - T0^2)/2 - alpha2 (1/T - 1/T0)]
    V = V1 [1 + Kprime (P - 1 bar)/K0]^(-1/Kprime)

H(T) and S(T) are those of `_fei_heat`. Without K0 the solid is incompressible.
"""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import GPA, P_REF, Array
from lithotherm.models.base import Parameters, Range
from lithotherm.models.pure.fei import _fei_heat, fei


def _volume_and_work(P: Array, T: Array, p: Parameters) -> tuple[Array, Array]:
    V1, pressure = p["V0"] * np.exp(fei.thermal_strain(T, p)), P - P_REF
    if "K0" not in p:
        return V1, V1 * pressure
    K, Kprime = p["K0"], p.get("Kprime", 4.0)
    stiffening = 1 + Kprime * pressure / K
    volume = V1 * stiffening ** (-1 / Kprime)
    return volume, K * (volume * stiffening - V1) / (Kprime - 1)


class Murnaghan(_fei_heat.Segmented):
    """Kprime is 4 if absent."""

    parameters = MappingProxyType(
        {
            name: replace(one, required=False) if name in ("alpha0", "K0", "Kprime") else one
            for name, one in fei.MODEL.parameters.items()
            if name != "dKdT"
        }
    )
    limits = Range(T_max=2000, P_max=10 * GPA)
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        H, S = _fei_heat.enthalpy_and_entropy(T, p)
        return H - T * S + _volume_and_work(P, T, p)[1]

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return _volume_and_work(P, T, p)[0]


MODEL = Murnaghan()
