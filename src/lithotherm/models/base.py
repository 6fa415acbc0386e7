"""What a model of a pure phase provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from lithotherm.core.constants import GPA, T_REF, Array, BoolArray

# SI values by name, and always "atoms", the number of atoms in the formula.
Parameters = Mapping[str, Any]

Role = Literal[
    "enthalpy",
    "entropy",
    "volume",
    "heat_capacity",
    "expansivity",
    "compressibility",
    "ordering",
    "mixing",
    "other",
]

PROPERTIES = {
    "gibbs": "J/mol",
    "enthalpy": "J/mol",
    "entropy": "J/(mol K)",
    "volume": "m3/mol",
    "heat_capacity": "J/(mol K)",
    "expansivity": "1/K",
    "bulk_modulus": "Pa",
    "adiabatic_modulus": "Pa",
    "isochoric_heat_capacity": "J/(mol K)",
    "grueneisen": "1",
}


@dataclass(frozen=True)
class Parameter:
    """A parameter of a model.

    `scale` is a change that would be very large for it: the width of its vague prior, and 1e4
    times its step in numerical derivatives. With `per_atom` it is multiplied by the number of
    atoms. A fit frees parameters by name or by `role`. `lower` and `upper` are physical limits.
    A fit that must find it begins at `start`.
    """

    unit: str
    scale: float
    role: Role = "other"
    per_atom: bool = False
    required: bool = True
    lower: float = -np.inf
    upper: float = np.inf
    start: float = 0.0


@dataclass(frozen=True)
class Range:
    """The temperatures (K) and pressures (Pa) within which a model may be trusted."""

    T_min: float = T_REF
    T_max: float = 3000.0
    P_min: float = 0.0
    P_max: float = 30 * GPA

    def contains(self, P: Array, T: Array) -> BoolArray:
        """Return where (P, T) is inside, with half a kelvin's grace for 298 against 298.15 K."""
        in_temperature = (self.T_min - 0.5 <= T) & (self.T_max + 0.5 >= T)
        return in_temperature & (self.P_min <= P) & (self.P_max >= P)

    def __and__(self, other: Range) -> Range:
        return Range(
            max(self.T_min, other.T_min),
            min(self.T_max, other.T_max),
            max(self.P_min, other.P_min),
            min(self.P_max, other.P_max),
        )

    def __str__(self) -> str:
        return f"{self.T_min:g}-{self.T_max:g} K and {self.P_min / GPA:g}-{self.P_max / GPA:g} GPa"


def slope(function: Callable[[Array], Array], at: Array, step: Array | float) -> Array:
    """Return a central-difference derivative."""
    return (function(at + step) - function(at - step)) / (2 * step)


def linear_weights(quantity: str, P: Array, T: Array) -> Array:
    """Return what H, S and V count in a quantity, if G = H - TS + PV, on a new first axis."""
    weights = np.zeros((3, *np.shape(T)))
    if quantity in ("gibbs", "enthalpy"):
        weights[0], weights[1], weights[2] = 1, -T * (quantity == "gibbs"), P
    elif quantity != "heat_capacity":
        weights[1 + ("entropy", "volume").index(quantity)] = 1
    return weights


class Model(ABC):
    """A pure, vectorised function from P (Pa), T (K) and parameters to G = H - TS (J/mol).

    H is from the elements at 298.15 K and S is third-law. P and T arrive as float arrays of one
    shape. Where there is no physical value, return NaN; never raise. Only `gibbs` is required:
    the other properties default to its numerical derivatives, and a model overrides those that
    it has in closed form, which is faster and exact at transitions.

    A model may also define `order_parameter(P, T, p)` for plots, `transition_temperature` for
    measurements of a transition within the phase, and `first_guess` for projections onto it.
    """

    parameters: ClassVar[Mapping[str, Parameter]]
    limits: ClassVar[Range] = Range()
    is_fluid: ClassVar[bool] = False
    # True if any parameter may be a column of k values, giving results of shape (k, points).
    # A fit then takes all derivatives of a phase in one call.
    stacks: ClassVar[bool] = False

    def parameter(self, name: str) -> Parameter | None:
        """Describe a parameter; a model with numbered parameters overrides this."""
        return self.parameters.get(name)

    def problems(self, p: Parameters) -> list[tuple[str, str]]:
        """Return (parameter, cause and remedy) for each fault beyond a missing or bad value."""
        return []

    def can_hold_order(self, p: Parameters) -> bool:
        """Tell whether a parameter "order", of 0 or 1, would hold the phase in that state."""
        return False

    def uncertainty(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return the error in G of the equation itself, in J/mol, which no parameter carries."""
        return np.zeros(np.shape(P))

    @abstractmethod
    def gibbs(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return G, in J/mol."""

    def entropy(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return S, in J/(mol K)."""
        return -slope(lambda t: self.gibbs(P, t, p), T, 1e-4 * T)

    def volume(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return V, in m3/mol."""
        return slope(lambda pressure: self.gibbs(pressure, T, p), P, self._pressure_step(P))

    def enthalpy(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return H, in J/mol."""
        return self.gibbs(P, T, p) + T * self.entropy(P, T, p)

    def heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return Cp, in J/(mol K)."""
        return T * slope(lambda t: self.entropy(P, t, p), T, 5e-4 * T)

    def expansivity(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return the volume expansivity, in 1/K."""
        return slope(lambda t: self.volume(P, t, p), T, 5e-4 * T) / self.volume(P, T, p)

    def bulk_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return the isothermal bulk modulus, in Pa; infinite at constant volume."""
        change = slope(lambda pressure: self.volume(pressure, T, p), P, self._pressure_step(P))
        with np.errstate(divide="ignore"):
            return np.where(change == 0, np.inf, -self.volume(P, T, p) / change)

    def isochoric_heat_capacity(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return Cv = Cp - alpha^2 V K T, in J/(mol K)."""
        alpha = self.expansivity(P, T, p)
        modulus = np.where(alpha == 0, 0, self.bulk_modulus(P, T, p))
        return self.heat_capacity(P, T, p) - alpha**2 * self.volume(P, T, p) * modulus * T

    def adiabatic_modulus(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return K_S = K_T Cp / Cv, in Pa."""
        ratio = self.heat_capacity(P, T, p) / self.isochoric_heat_capacity(P, T, p)
        return self.bulk_modulus(P, T, p) * ratio

    def grueneisen(self, P: Array, T: Array, p: Parameters) -> Array:
        """Return the thermal Grueneisen parameter alpha V K_T / Cv; NaN at constant volume."""
        with np.errstate(invalid="ignore"):
            work = self.expansivity(P, T, p) * self.volume(P, T, p) * self.bulk_modulus(P, T, p)
        return work / self.isochoric_heat_capacity(P, T, p)

    def _pressure_step(self, P: Array) -> Array:
        return 1e-4 * P if self.is_fluid else 1e6 + 1e-4 * np.abs(P)
