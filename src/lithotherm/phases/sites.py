"""The sites of a solution: which compositions it can have, and its ideal mixing.

With proportions p, the atoms of each species on each site are n = p `atoms`, and its site fraction
X is n over all the atoms on that site. After Temkin (1945), which allows that total to vary,

    ln a_i = sum over species s of atoms_is ln(X_s / X_s in pure i)
    d(ln a_i)/dn_j = sum over s of atoms_is atoms_js / n_s - sum over sites of m_i m_j / m

in one mole, where m is a site's multiplicity. The compositions with n >= 0 are a polytope, which
reaches beyond the end-members wherever two sites mix independently.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from lithotherm.core.chemistry import independent_rows
from lithotherm.core.constants import Array, BoolArray, IntArray
from lithotherm.models.excess.base import SMALLEST_FRACTION
from lithotherm.phases import terms

VARIES = "*"  # after the name of a site whose multiplicity may vary
ZERO = 1e-9  # atoms on a site
_CHARGED = re.compile(r"([A-Z][a-z]?)(?:([2-6²³⁴])[+⁺]|\+([2-6]))\s*(?=\+|$)")

Occupancy = dict[str, dict[str, float]]  # atoms by site and species


def parse_occupancy(text: str) -> Occupancy:
    """Read a site formula such as "M1: Mg; T: 1/2 Si + 1/2 Al"; raise ValueError if malformed."""
    occupancy: Occupancy = {}
    for part in filter(str.strip, text.split(";")):
        site, colon, atoms = (piece.strip() for piece in part.partition(":"))
        if not (site and colon) or ":" in atoms:
            example = '"M1: Mg; T: 1/2 Si + 1/2 Al"'
            raise ValueError(f'"{part.strip()}" is not one site with its atoms. Write {example}.')
        site = re.sub(r"\s+(?=\*$)", "", site)
        if site in occupancy:
            raise ValueError(f"The site {site} is given twice.")
        if ion := _CHARGED.search(atoms):
            label = ion[1] + str(unicodedata.digit(ion[2] or ion[3]))
            raise ValueError(f'A species has no sign. Write "{ion[0].strip()}" as "{label}".')
        occupancy[site] = {}
        for species, count in terms.split(atoms):
            if count < 0 or not re.fullmatch(r"[^\W\d]\w*", species):
                raise ValueError(f'"{atoms}" is not a sum of atoms. Write "2 Mg + 1/2 Fe3".')
            occupancy[site][species] = occupancy[site].get(species, 0) + count
    if not occupancy:
        raise ValueError('It names no site. Write it as "M1: Mg; M2: Fe".')
    return occupancy


@dataclass(frozen=True, eq=False)
class Sites:
    """`atoms` is end-members by species, and `site` numbers the site of each species."""

    atoms: Array
    site: IntArray
    labels: tuple[str, ...] = ()  # "Mg on M1"

    @classmethod
    def of(cls, occupancies: Sequence[Occupancy]) -> Sites:
        """Return the sites of end-members with these site formulas."""
        names = list(dict.fromkeys(site for own in occupancies for site in own))
        pairs = list(
            dict.fromkeys((s, k) for s in names for o in occupancies for k in o.get(s, ()))
        )
        return cls(
            np.array([[own.get(s, {}).get(k, 0.0) for s, k in pairs] for own in occupancies]),
            np.array([names.index(site) for site, _ in pairs]),
            tuple(f"{species} on {site.rstrip(VARIES)}" for site, species in pairs),
        )

    @classmethod
    def of_matrices(cls, sites: Mapping[str, Array]) -> Sites:
        """Return the sites that are each given as end-members by species.

        If an end-member is a sum of others, a site of next to no weight is added on which each
        has its own species. It keeps the proportions positive, and so determinate.
        """
        parts = list(sites.values())
        if np.linalg.matrix_rank(np.hstack(parts)) < (count := len(parts[0])):
            parts.append(100 * ZERO * np.eye(count))
        return cls(np.hstack(parts), np.repeat(range(len(parts)), [len(p.T) for p in parts]))

    @cached_property
    def multiplicities(self) -> Array:
        """End-members by species: the atoms on that species' site."""
        return self.atoms @ (self.site[:, None] == self.site)

    def fractions(self, x: Array) -> Array:
        """Return the site fraction of each species; 0 on a site that holds nothing."""
        return (x @ self.atoms) / np.maximum(x @ self.multiplicities, SMALLEST_FRACTION)

    def log_activities(self, x: Array) -> Array:
        """Return ln(ideal activity) of each end-member."""
        return np.log(np.maximum(self.fractions(x), SMALLEST_FRACTION)) @ self.atoms.T - self.own

    @cached_property
    def own(self) -> Array:
        """The sum of n ln X in each pure end-member."""
        fractions = self.fractions(np.eye(len(self.atoms)))
        return (self.atoms * np.log(np.maximum(fractions, SMALLEST_FRACTION))).sum(axis=1)

    def hessian(self, x: Array) -> Array:
        """Return d(`log_activities`)/dn in one mole, with two last axes of end-members."""
        totals = self.multiplicities[:, np.unique(self.site, return_index=True)[1]]
        species, sites = (
            (n / np.maximum(x @ n, SMALLEST_FRACTION)[..., None, :]) @ n.T
            for n in (self.atoms, totals)
        )
        return species - sites

    def allow(self, x: Array) -> BoolArray:
        """Return where no site holds a negative number of atoms."""
        return ~np.asarray((x @ self.atoms < -1e-12).any(axis=-1))

    def vertices(self, kept: BoolArray | None = None) -> Array:
        """Return the extreme compositions, as proportions, that the `kept` end-members span.

        Raise ValueError if the compositions have no bound.
        """
        kept = np.ones(len(self.atoms), dtype=bool) if kept is None else kept
        found = _vertices(tuple(map(tuple, self.atoms[kept].tolist())))
        return found @ np.eye(len(kept))[kept]


class OneSite(Sites):
    """End-members that mix as whole molecules, `multiplicity` times in a formula unit."""

    multiplicity: float

    def __init__(self, count: int, multiplicity: float) -> None:
        super().__init__(max(multiplicity, 100 * ZERO) * np.eye(count), np.zeros(count, dtype=int))
        self.__dict__["multiplicity"] = multiplicity

    def log_activities(self, x: Array) -> Array:
        return self.multiplicity * np.log(np.maximum(x, SMALLEST_FRACTION))

    def allow(self, x: Array) -> BoolArray:
        return ~np.asarray((x < 0).any(axis=-1))

    def vertices(self, kept: BoolArray | None = None) -> Array:
        return np.eye(len(self.atoms))[slice(None) if kept is None else kept]


@lru_cache(maxsize=512)
def _vertices(rows: tuple[tuple[float, ...], ...]) -> Array:
    """The double description method of Motzkin et al. (1953): cut a cone by one species at a
    time, and join each pair of adjacent rays that the cut parts."""
    atoms = np.array(rows)
    atoms = atoms[:, atoms.any(axis=0)]
    atoms = atoms / atoms.max(axis=0)
    cuts = independent_rows(atoms.T)
    rays = np.linalg.inv(atoms[:, cuts])
    for species in sorted(set(range(atoms.shape[1])) - set(cuts)):
        rays /= np.abs(rays).max(axis=1, keepdims=True)
        held, empty = rays @ atoms[:, species], np.abs(rays @ atoms[:, cuts]) < ZERO
        above, below = np.nonzero((held[:, None] > ZERO) & (held < -ZERO))
        shared = (empty[above] & empty[below]).astype(float)
        adjacent = (shared @ ~empty.T == 0).sum(axis=1) == 2
        above, below = above[adjacent], below[adjacent]
        joined = held[above, None] * rays[below] - held[below, None] * rays[above]
        rays = np.vstack([rays[held >= -ZERO], joined])
        cuts.append(species)
    totals = rays.sum(axis=1, keepdims=True)
    if (totals < ZERO).any():
        raise ValueError("the compositions have no bound")
    vertices = rays / totals
    vertices[np.abs(vertices) < ZERO] = 0
    whole = np.abs(vertices - vertices.round()) < 1e-12
    vertices[whole] = vertices[whole].round()
    # The end-members come first, in their own order.
    return vertices[np.lexsort([*-vertices.T[::-1], (vertices != 0).sum(axis=1)])]
