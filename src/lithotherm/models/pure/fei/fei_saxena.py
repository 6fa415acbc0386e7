"""The model `fei` with the heat capacity of Fei and Saxena (1987), which tends to 3Rn + A + BT.

    Cp = 3Rn (1 + k1/T + k2/T^2 + k3/T^3) + A + BT

for n atoms. A + BT stands for Cp - Cv = alpha^2 V K T at high temperature, so a fit frees only the
k by their role. There is no term for disorder or electrons.
"""

from types import MappingProxyType

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Model, Parameter, Parameters
from lithotherm.models.pure.fei import _fei_heat, fei


def polynomial(p: Parameters) -> Parameters:
    """Return the parameters with the same curve as the coefficients of Fei (1989), Table 5.3."""
    limit = 3 * R * p["atoms"]
    lattice = {"g": limit * p["k1"], "c": limit * p["k2"], "e": limit * p["k3"]}
    return {**p, "a": limit + p["A"], "b": p["B"], **lattice}


class FeiSaxena(Model):
    parameters = MappingProxyType(
        {
            **{k: v for k, v in fei.MODEL.parameters.items() if k not in _fei_heat.COEFFICIENTS},
            "k1": Parameter("K", 300, "heat_capacity"),
            "k2": Parameter("K2", 2e5, "heat_capacity"),
            "k3": Parameter("K3", 4e7, "heat_capacity"),
            "A": Parameter("J/(mol K)", 2, per_atom=True),
            "B": Parameter("J/(mol K2)", 0.005, per_atom=True),
        }
    )
    limits = fei.MODEL.limits
    stacks = True

    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        return fei.MODEL.gibbs(P, T, polynomial(p))

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        return fei.MODEL.entropy(P, T, polynomial(p))

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        return fei.MODEL.volume(P, T, p)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        return fei.MODEL.heat_capacity(P, T, polynomial(p))


MODEL = FeiSaxena()
