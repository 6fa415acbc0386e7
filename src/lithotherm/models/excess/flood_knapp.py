"""Flood and Knapp's model of a basic silicate melt, as Scanlon (1988) uses it.

The oxide MO, the orthosilicate M2SiO4 and z moles of the pyrosilicate M3Si2O7 mix ideally:

    K = (3x - 2 + z) z / (1 - x - 2z)^2        a(MO) = (3x - 2 + z) / (2x - 1)

H and S, both 0 if absent, form the orthosilicate from the liquid oxides; they set the activity
of silica and leave that of MO alone. The three species span only x > 0.6; below, all is NaN.
"""

from types import MappingProxyType

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess._speciation import Speciation
from lithotherm.models.excess.base import SMALLEST_FRACTION

_PYROSILICATE = 0.6  # its x


class FloodKnapp(Speciation):
    parameters = MappingProxyType(
        {
            "K": Parameter("1", 1.0, "mixing", lower=0),
            "H": Parameter("J/mol", 1e5, "mixing", required=False),
            "S": Parameter("J/(mol K)", 100.0, "mixing", required=False),
        }
    )

    def species_potentials(self, T: Array, x: Array, p: Parameters) -> tuple[Array, Array]:
        x = np.where(x > _PYROSILICATE, x, np.nan)
        K, free, silica = max(p["K"], SMALLEST_FRACTION), 3 * x - 2, 1 - x
        # The same equilibrium, as a quadratic in the moles of orthosilicate, 1 - x - 2z.
        linear, constant = 2 * (free + silica), silica * (2 * free + silica)
        ortho = 2 * constant / (linear + np.sqrt(linear**2 + 4 * (4 * K - 1) * constant))
        total = 2 * x - 1
        oxide = R * T * np.log(np.maximum(free + (silica - ortho) / 2, SMALLEST_FRACTION) / total)
        formation = p.get("H", 0.0) - T * p.get("S", 0.0)
        return oxide, formation + R * T * np.log(ortho / total) - 2 * oxide


MODEL = FloodKnapp()
