"""A plane through the conditions of an experiment, and a dataset's energies across it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lithotherm.core.constants import P_REF, Array, BoolArray, R
from lithotherm.dataset import Dataset
from lithotherm.dataset.uncertainty import Gradient
from lithotherm.phases import fluid

FUGACITIES = {"O2": "log_fO2", "H2": "log_fH2"}  # log10 of bar
_COARSE = 9  # nodes a side for the derivatives by the parameters, which are smooth


@dataclass(frozen=True)
class Axis:
    """A span of P (Pa), T (K), x_CO2, log_fO2 or log_fH2."""

    name: str
    low: float
    high: float

    def nodes(self, count: int) -> Array:
        """Return even nodes, and closer ones where the logarithm in a fluid's G runs away."""
        even = np.linspace(self.low, self.high, count)
        closer = (even[1] - even[0]) * np.r_[np.geomspace(1e-4, 0.2, 8), 0.4, 0.65, 1.45]
        if self.name == "x_CO2":
            nodes = np.r_[even, closer, 1 - closer]
            return np.unique(nodes[(nodes > 0) & (nodes < 1)])
        if self.name == "P" and self.low == 0:
            return np.sort(np.r_[closer, even[1:]])
        return even


@dataclass(frozen=True)
class Plane:
    """Two conditions that vary, and those that are fixed. Maps are indexed [y, x]."""

    x: Axis
    y: Axis
    fixed: Mapping[str, float] = field(default_factory=dict)
    count: int = 41

    @cached_property
    def nodes(self) -> tuple[Array, Array]:
        return self.x.nodes(self.count), self.y.nodes(self.count)

    @property
    def size(self) -> Array:
        return np.array([self.x.high - self.x.low, self.y.high - self.y.low])

    def state(self, x: Array, y: Array) -> dict[str, Array]:
        """Return every condition at these points, in arrays of one shape."""
        given: dict[str, Array | float] = {self.x.name: x, self.y.name: y, **self.fixed}
        return dict(zip(given, np.broadcast_arrays(*given.values()), strict=True))

    def sample(self, values: Array, points: Array) -> Array:
        """Interpolate a map at (x, y) points."""
        return _interpolate(self.nodes, values, points[:, 0], points[:, 1])


class Energies:
    """Maps of a dataset's Gibbs energies, in J/mol. Each phase is evaluated once."""

    def __init__(self, dataset: Dataset, plane: Plane) -> None:
        self.dataset, self.plane = dataset, plane
        x, y = plane.nodes
        self._state = plane.state(x[None, :], y[:, None])
        self._determined = set(dataset.determined_phases().pure)
        self._gibbs: dict[str, Array] = {}
        self._gradients: dict[str, Gradient] = {}

    def gibbs(self, name: str) -> Array:
        """Return the chemical potential of a pure phase, or of a species of the fluid."""
        if name not in self._gibbs:
            self._gibbs[name] = self._potential(name)
        return self._gibbs[name]

    def change(self, moles: Mapping[str, float]) -> Array:
        """Return the sum of G over these phases."""
        return np.asarray(sum(count * self.gibbs(name) for name, count in moles.items()))

    def error(self, moles: Mapping[str, float]) -> tuple[Array, BoolArray]:
        """Return one standard deviation of that sum, and where the data do not fix it."""
        shape, uncertainty = self._state["T"].shape, self.dataset.uncertainty
        gradient = {
            position: count * slope
            for name, count in moles.items()
            for position, slope in self._gradient(name).items()
        }
        if not gradient:
            return np.zeros(shape), np.zeros(shape, dtype=bool)
        doubtful = not self._determined.issuperset(moles)
        unfixed = uncertainty.undetermined(gradient) if doubtful else np.zeros(shape, dtype=bool)
        return uncertainty.error(gradient), unfixed

    def in_range(self, names: Mapping[str, float], points: Array | None = None) -> BoolArray:
        """Return where all these phases' models hold: at (x, y) points, or else as a map."""
        state = self._state if points is None else self.plane.state(*points.T)
        pure = self.dataset.phase_set.pure
        return np.all([pure[name].limits.contains(state["P"], state["T"]) for name in names], 0)

    def _potential(self, name: str) -> Array:
        phases, state = self.dataset.phase_set, self._state
        P, T = state["P"], state["T"]
        if (log_f := state.get(FUGACITIES.get(name, ""))) is not None:
            return phases.pure[name].evaluate("gibbs", P_REF, T) + R * T * np.log(10) * log_f
        return fluid.reaction_change(phases, {name: 1.0}, "gibbs", P, T, state.get("x_CO2"))

    def _gradient(self, name: str) -> Gradient:
        if name not in self._gradients:
            x, y = self.plane.nodes
            coarse = np.linspace(x[0], x[-1], _COARSE), np.linspace(y[0], y[-1], _COARSE)
            state = self.plane.state(coarse[0][None, :], coarse[1][:, None])
            moles = {self.dataset.phase_set.pure[name]: 1.0}
            slopes = self.dataset.uncertainty.gradient(moles, "gibbs", state["P"], state["T"])
            self._gradients[name] = {
                position: _interpolate(coarse, slope, x[None, :], y[:, None])
                for position, slope in slopes.items()
            }
        return self._gradients[name]


def _interpolate(nodes: tuple[Array, Array], values: Array, x: Array, y: Array) -> Array:
    """Interpolate bilinearly; a NaN spoils only the cells that it touches."""

    def locate(known: Array, at: Array) -> tuple[np.ndarray, Array]:
        cell = np.clip(np.searchsorted(known, at) - 1, 0, len(known) - 2)
        return cell, (at - known[cell]) / (known[cell + 1] - known[cell])

    (i, u), (j, v) = locate(nodes[0], x), locate(nodes[1], y)
    below = (1 - u) * values[j, i] + u * values[j, i + 1]
    above = (1 - u) * values[j + 1, i] + u * values[j + 1, i + 1]
    return (1 - v) * below + v * above
