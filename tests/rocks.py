"""Three rocks, in moles of oxides, with the published set and options for each."""

from functools import cache
from pathlib import Path

import pandas as pd

import lithotherm

load = cache(lithotherm.load)


def one_mole(text):
    moles = {name: float(value) for name, value in (word.split("=") for word in text.split())}
    return {name: value / sum(moles.values()) for name, value in moles.items()}


# Forshaw and Pattison (2023); Sun and McDonough (1989), oxidised; KLB-1 without K, Ti and Cr.
PELITE = one_mole(
    "SiO2=70.999 Al2O3=12.8065 CaO=0.771 MgO=3.978 FeO=6.342 K2O=2.7895 Na2O=1.481 TiO2=0.758 "
    "O=0.72933 MnO=0.075 H2O=30"
)
BASALT = one_mole(
    "SiO2=52.47 Al2O3=9.1 CaO=12.21 MgO=12.71 FeO=8.15 K2O=0.23 Na2O=2.61 TiO2=1.05 O=1.47 H2O=20"
)
PERIDOTITE = one_mole("SiO2=38.494 Al2O3=1.776 CaO=2.824 MgO=50.566 FeO=5.886 Na2O=0.25 O=0.096")

ROCKS = {
    "pelite": ("white2014", PELITE, {}),
    "basalt": ("green2016", BASALT, {}),
    "peridotite": ("green2016", PERIDOTITE, {"using": ["augite"]}),
}


def magemin_grid(rock):
    """Return MAGEMin's points by P and then T, with `modes` as pairs of a phase and its mode."""
    grids = pd.read_csv(Path(__file__).parent / "data/rocks/magemin_grids.csv")
    grid = grids[grids["rock"] == rock].sort_values(["P_Pa", "T_K"])
    pairs = [[part.rsplit(" ", 1) for part in text.split("; ")] for text in grid["modes"]]
    return grid.assign(modes=[[(name, float(mode)) for name, mode in row] for row in pairs])


def lacking(bulk, *names):
    return {name: moles for name, moles in bulk.items() if name not in names}
