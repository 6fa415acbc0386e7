"""The pelite and the basalt of the benchmarks, both with excess H2O."""

from dataclasses import dataclass

import numpy as np

from lithotherm.core.constants import GPA, Array

_SIDE = 30


@dataclass(frozen=True)
class Rock:
    name: str
    dataset: str
    moles: dict[str, float]
    P: tuple[float, float]  # Pa
    T: tuple[float, float]  # K

    @property
    def bulk(self) -> dict[str, float]:
        """One mole of oxides, with O counted as one of them."""
        total = sum(self.moles.values())
        return {oxide: moles / total for oxide, moles in self.moles.items()}

    def grid(self) -> tuple[Array, Array]:
        """Return P and T at each point, flat."""
        P, T = np.meshgrid(np.linspace(*self.P, _SIDE), np.linspace(*self.T, _SIDE), indexing="ij")
        return P.ravel(), T.ravel()


# The world's median pelite of Forshaw and Pattison (2023).
PELITE = Rock(
    "pelite",
    "white2014",
    {
        "SiO2": 70.999,
        "Al2O3": 12.8065,
        "CaO": 0.771,
        "MgO": 3.978,
        "FeO": 6.342,
        "K2O": 2.7895,
        "Na2O": 1.481,
        "TiO2": 0.758,
        "O": 0.72933,
        "MnO": 0.075,
        "H2O": 30,
    },
    P=(0.2 * GPA, 1.1 * GPA),
    T=(723.15, 993.15),
)

# The MORB of Sun and McDonough (1989), oxidised.
BASALT = Rock(
    "basalt",
    "green2016",
    {
        "SiO2": 52.47,
        "Al2O3": 9.1,
        "CaO": 12.21,
        "MgO": 12.71,
        "FeO": 8.15,
        "K2O": 0.23,
        "Na2O": 2.61,
        "TiO2": 1.05,
        "O": 1.47,
        "H2O": 20,
    },
    P=(0.2 * GPA, 2 * GPA),
    T=(773.15, 1043.15),
)
