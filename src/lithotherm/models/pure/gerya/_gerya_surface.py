"""G as a function of the order parameter X: Gerya et al. (1998), eqs 18, 21-27 and 30.

X enters as z = ln(X / (1 - X)), which keeps 1 - X exact in a cold, fully ordered crystal.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np

from lithotherm.core.constants import CALORIE, Array
from lithotherm.models.base import Parameters

R = 1.987 * CALORIE  # the paper's gas constant, which its parameters need
HIGHEST_POWER = 9  # of X, in eqs 23 and 25


def numbers(p: Parameters, stem: str) -> list[int]:
    """Return 1, 2, ... for as long as the parameters stem1, stem2, ... are given."""
    return list(takewhile(lambda i: f"{stem}{i}" in p, count(1)))


def is_ordering(p: Parameters) -> bool:
    return "dH_ord" in p


class Energy(NamedTuple):
    """G and H (J/mol), and dG/dPsi (m3/mol), at fixed X."""

    gibbs: Array
    enthalpy: Array
    by_psi: Array


class Gap(NamedTuple):
    """The spacing of an oscillator's levels (J/mol), and its derivative by Psi."""

    size: Array
    by_psi: Array


@dataclass(frozen=True)
class Surface:
    """A crystal at given values of the pressure function Psi (Pa) and T (K)."""

    psi: Array
    T: Array
    p: Parameters

    def energy(self, z: Array) -> Energy:
        """Return the sum of the static, vibrational and ordering terms."""
        terms = [self._static(), *self._vibrations(z)]
        if is_ordering(self.p):
            terms.append(self._ordering(z))
        return Energy(*(sum(part[1:], part[0]) for part in zip(*terms, strict=True)))

    def force(self, z: Array) -> Array:
        """Return dG/dX, which is zero at equilibrium (eq. 20)."""
        X, Y = _fractions(z)
        Z, shuffling = self._reaction
        slope = self._RT * (z - shuffling) + self._ordering_gap.size / Z
        for j, W in self._margules:
            slope = slope + W.size * X ** (j - 1) * (j * Y - X)
        particles, mixture = 1 + (Z - 1) * X, self._mixture(z)
        force = self.p.get("c_ord", 1.0) * (slope - (Z - 1) * mixture.gibbs / particles) / particles
        for i, weight, _, _, a, b in self._oscillators if self._softens else ():
            powers = self._lambda_powers[i]
            rise = sum(j * term.size * X ** (j - 1) for j, term in powers if j)
            excess = np.exp(-sum(term.size * X**j for j, term in powers) / self._RT) * (b - a)
            force = force + weight * rise * excess / (1 - b + excess)
        return force

    def _static(self) -> Energy:
        """H0 - T S0 + V0 Psi, less what the oscillators hold at T0 and 1 bar (eq. 18)."""
        p, T0 = self.p, self.p.get("T0", 0.0)
        H, S = p["H0"] + p["V0"] * self.psi, p.get("S0", 0.0)
        for i in numbers(p, "c") if np.any(T0 > 0) else ():
            heat = p[f"c{i}"] * p[f"dH{i}"] / np.expm1(p[f"dH{i}"] / (R * T0))
            H = H - heat
            S = S - heat / T0 + p[f"c{i}"] * R * np.log1p(-np.exp(-p[f"dH{i}"] / (R * T0)))
        return Energy(H - self.T * S, H, p["V0"])

    def _vibrations(self, z: Array) -> Iterator[Energy]:
        """Each oscillator of eq. 18, with the change of its upper levels of eq. 24."""
        X = _fractions(z)[0]
        for i, weight, low, high, a, b in self._oscillators:
            logarithm, occupied = np.log1p(-a), [(low, a / (1 - a))]
            if self._softens:
                powers = self._lambda_powers[i]
                step = _total([(term, X**j) for j, term in powers])
                reached = np.exp(-step.size / self._RT)
                excess = reached * (b - a)
                total = 1 - b + excess
                logarithm = logarithm - np.log1p(excess / (1 - b))
                occupied += [
                    (low, -reached * a / total),
                    (high, b / (1 - b) - b * (1 - reached) / total),
                    (step, excess / total),
                ]
            H, by_psi = _total(occupied)
            yield Energy(weight * self._RT * logarithm, weight * H, weight * by_psi)

    def _ordering(self, z: Array) -> Energy:
        """Eq. 21, times the number of degrees of freedom of eq. 22."""
        share = self.p.get("c_ord", 1.0) / (1 + (self._reaction[0] - 1) * _fractions(z)[0])
        return Energy(*(share * part for part in self._mixture(z)))

    def _mixture(self, z: Array) -> Energy:
        """A mole of ordered and disordered particles: the numerator of eq. 21, with eq. 23."""
        (X, Y), (Z, shuffling) = _fractions(z), self._reaction
        parts = [(self._ordering_gap, -Y / Z), *((W, Y * X**j) for j, W in self._margules)]
        H, by_psi = _total(parts)
        ideal = Y * (shuffling - z) - np.log1p(np.exp(-z))
        return Energy(H + self._RT * ideal, H, by_psi)

    def _gap(self, enthalpy: Any, volume: Any) -> Gap:
        return Gap(enthalpy + volume * self.psi, volume)

    @cached_property
    def _RT(self) -> Array:
        return R * self.T

    @cached_property
    def _softens(self) -> bool:
        """True for eq. 26, and False for eqs 18 and 27."""
        return any("_lambda" in name for name in self.p)

    @cached_property
    def _oscillators(self) -> list[tuple[int, Array, Gap, Gap, Array, Array]]:
        """Each one's number, weight, lower and upper spacing, and their Boltzmann factors."""
        p, found = self.p, []
        for i in numbers(p, "c"):
            low = self._gap(p[f"dH{i}"], p.get(f"dV{i}", p["dV"]))
            high = self._gap(p.get(f"dH_beta{i}", p[f"dH{i}"]), p.get(f"dV_beta{i}", 0.0))
            a = np.exp(-low.size / self._RT)
            b = np.exp(-high.size / self._RT) if self._softens else a
            found.append((i, p[f"c{i}"], low, high, a, b))
        return found

    @cached_property
    def _lambda_powers(self) -> dict[int, list[tuple[int, Gap]]]:
        """For each oscillator, the powers of X in eq. 25 and their coefficients."""
        p = self.p
        found: dict[int, list[tuple[int, Gap]]] = {}
        for i in numbers(p, "c"):
            found[i] = []
            for j in range(HIGHEST_POWER + 1):
                H, V = (p.get(f"d{q}_lambda{j}_{i}", p.get(f"d{q}_lambda{j}")) for q in "HV")
                if H is not None or V is not None:
                    found[i].append((j, self._gap(*(0.0 if x is None else x for x in (H, V)))))
        return found

    @cached_property
    def _ordering_gap(self) -> Gap:
        return self._gap(self.p["dH_ord"], self.p.get("dV_ord", 0.0))

    @cached_property
    def _margules(self) -> list[tuple[int, Gap]]:
        p = self.p
        return [(j, self._gap(p[f"WH{j}"], p.get(f"WV{j}", 0.0))) for j in numbers(p, "WH")]

    @cached_property
    def _reaction(self) -> tuple[Array, Array]:
        """Z of eq. 21, and the sum of x ln x over the disordered particles of eq. 19."""
        counts = [self.p[f"nu{k}"] for k in numbers(self.p, "nu")]
        Z = sum(counts[1:], counts[0])
        return Z, sum(n * np.log(n) for n in counts) / Z - np.log(Z)


def _total(parts: Sequence[tuple[Gap, Array]]) -> Gap:
    """Return the sum of some gaps, each times its weight."""
    return Gap(*(np.asarray(sum(gap[k] * weight for gap, weight in parts)) for k in range(2)))


def _fractions(z: Array) -> tuple[Array, Array]:
    odds = np.exp(-z)
    return 1 / (1 + odds), odds / (1 + odds)
