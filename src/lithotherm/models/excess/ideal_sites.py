"""Ideal mixing on several sites (Helgeson et al. 1978, eqs 46-54).

    activity of i = product over sites s and species j of (X_sj / X_sj in pure i)^(n_isj)

The parameter `n2a3` is the number of atoms of species 3 on site a in one formula unit of
component 2; an absent one is zero. Count a vacancy as a species. List only the sites that mix.
"""

import re
from collections.abc import Sequence

import numpy as np

from lithotherm.core.constants import Array
from lithotherm.models.base import Parameter, Parameters
from lithotherm.models.excess.base import EndMember, Excess

_NAME = re.compile(r"n([1-9])([a-z])([1-9])")
_ATOMS = Parameter("1", 1.0, required=False, lower=0)


class IdealSites(Excess):
    """There is no excess: all is in the ideal activities."""

    signed = True

    def parameter(self, name: str) -> Parameter | None:
        return _ATOMS if _NAME.fullmatch(name) else None

    def problems(self, p: Parameters, components: int) -> list[tuple[str, str]]:
        given = list(filter(None, map(_NAME.fullmatch, p)))
        if not given:
            return [("n1a1", "No site is described. Give the atoms of each species on each site.")]
        if "sites" in p:
            return [("sites", "This model counts sites by their atoms. Leave it blank.")]
        if strays := [match[0] for match in given if int(match[1]) > components]:
            return [(name, f"The solution has only {components} components.") for name in strays]
        remedy = "Give each the same number of atoms there, and count a vacancy as a species."
        return [
            (f"n1{site}1", f"The components fill site {site} unequally. {remedy}")
            for site, atoms in self.site_atoms(p, components).items()
            if np.ptp(atoms.sum(axis=1)) > 1e-6
        ]

    def site_atoms(self, p: Parameters, components: int) -> dict[str, Array]:
        sites: dict[str, Array] = {}
        for match in filter(None, map(_NAME.fullmatch, p)):
            atoms = sites.setdefault(match[2], np.zeros((components, 9)))
            atoms[int(match[1]) - 1, int(match[3]) - 1] = p[match[0]]
        return {site: atoms[:, atoms.any(axis=0)] for site, atoms in sites.items()}

    def excess(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return np.zeros(x.shape[:-1])

    def excess_potentials(
        self, P: Array, T: Array, x: Array, p: Parameters, ends: Sequence[EndMember]
    ) -> Array:
        return np.zeros(x.shape)


MODEL = IdealSites()
