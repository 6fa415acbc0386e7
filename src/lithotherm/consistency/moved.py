"""What moved between two datasets, in units of the errors, and which rows moved it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from lithotherm.calculations.grids import invariants
from lithotherm.consistency.checking import error_models, slopes_of
from lithotherm.consistency.findings import listed
from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.dataset import Dataset
from lithotherm.dataset.uncertainty import Gradient
from lithotherm.models.base import PROPERTIES
from lithotherm.phases import Phase, equation, fluid
from lithotherm.phases.phase import polymorphs
from lithotherm.retrieval import scoring
from lithotherm.retrieval.likelihood import hazard
from lithotherm.retrieval.selection import missing_phases

_LEAST_SIGMA = 0.02  # a smaller move gets no cause
_LEAST_SHARE = 0.15  # of the leading cause's pull, for another to be named
_ROW_COLUMNS = ["change", "study", "kind", "subject", "P", "T", "file", "line", "z"]


class Comparison:
    """From dataset `old` to dataset `new`. Moves are in the old errors, or else the new."""

    def __init__(self, old: Dataset, new: Dataset) -> None:
        self.old, self.new = old, new
        before, after = _used(old), _used(new)
        added = after[~after["id"].isin(before["id"])].assign(change="added")
        removed = before[~before["id"].isin(after["id"])].assign(change="removed")
        both_fitted = len(before) and len(after)
        sides = [
            side for side in ((new, added, 1), (old, removed, -1)) if both_fitted and len(side[1])
        ]
        frames = [rows[_ROW_COLUMNS] for _, rows, _ in sides]
        self.rows = (
            pd.concat(frames, ignore_index=True) if sides else pd.DataFrame(columns=_ROW_COLUMNS)
        )
        # How far each of those rows pulls each of the new dataset's free parameters.
        forces = [sign * _forces(dataset, rows, new) for dataset, rows, sign in sides]
        blank = np.zeros((0, len(new.uncertainty.labels)))
        self._pulls = np.concatenate([blank, *forces]) @ new.uncertainty.covariance

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return rows, phases, parameters, curves and invariants, the largest moves first."""
        old, new = set(self.old.phase_set.by_key), set(self.new.phase_set.by_key)
        phases = [(key, "added" if key in new else "removed") for key in sorted(old ^ new)]
        moves = {
            "parameters": (self._parameters(), ["phase", "parameter", "old", "new", "unit"]),
            "curves": (self._curves(), ["reaction", "P", "T", "gibbs", "by_P", "by_T"]),
            "invariants": (self._invariants(), ["phases", "old_P", "old_T", "new_P", "new_T"]),
        }
        tables = {"rows": self.rows, "phases": pd.DataFrame(phases, columns=["phase", "change"])}
        for name, (rows, columns) in moves.items():
            table = pd.DataFrame(rows, columns=[*columns, "sigma", "cause"])
            tables[name] = table.sort_values("sigma", key=abs, ascending=False, kind="stable")
        return tables

    def _cause(self, gradient: Gradient, change: float, sigma: float) -> str:
        """Name the changed rows that pull a quantity the way that it went."""
        if not abs(sigma) > _LEAST_SIGMA or self.rows.empty or not gradient:
            return ""
        slopes = np.array([float(slope) for slope in gradient.values()])
        pull = np.sign(change) * self._pulls[:, list(gradient)] @ slopes
        if not pull.clip(0).sum() > 0.05 * abs(change):
            return ""
        rows = self.rows.assign(pull=pull).sort_values("pull", ascending=False, kind="stable")
        leading = rows[rows["pull"] > _LEAST_SHARE * pull.max()]
        causes = []
        for (study, how, file), own in leading.groupby(["study", "change", "file"], sort=False):
            lines = f"line{'s' * (len(own) > 1)} {listed(map(str, sorted(own['line'])))}"
            causes.append(f"{study}, {how} ({file}, {lines})")
        return "; ".join(causes[:3])

    def _parameters(self) -> Iterator[tuple]:
        """Yield the parameters that changed; where the model did too, the standard properties."""
        old, new = (dataset.parameters.to_dict("index") for dataset in (self.old, self.new))
        for key, phase in self.new.phase_set.by_key.items():
            before = self.old.phase_set.by_key.get(key)
            if before and before.model_name == phase.model_name:
                for name in [name for name in phase.values if name in before.values]:
                    a, b = old[key, name], new[key, name]
                    if change := b["value"] - a["value"]:
                        sigma = change / _first(a["error"], b["error"])
                        position = self.new.uncertainty.free.get(key, {}).get(name)
                        gradient: Gradient = {} if position is None else {position: np.ones(())}
                        cause = self._cause(gradient, change, sigma)
                        yield key, name, a["value"], b["value"], b["unit"], sigma, cause
            elif isinstance(before, Phase) and isinstance(phase, Phase):
                for quantity in ("enthalpy", "entropy", "volume"):
                    a, b, sigma, cause = self._move({key: 1}, quantity, P_REF, T_REF)
                    yield key, f"{quantity} at 298 K", a, b, PROPERTIES[quantity], sigma, cause

    def _move(self, moles: dict[str, float], quantity: str, P: float, T: float) -> tuple:
        """Return the old and new sum of a property, the move in sigma, and its cause."""
        values, errors = [], []
        for dataset in (self.old, self.new):
            phases, uncertainty = dataset.phase_set, dataset.uncertainty
            values.append(float(fluid.reaction_change(phases, moles, quantity, P, T)))
            members = {phases.pure[name]: count for name, count in moles.items()}
            gradient = uncertainty.gradient(members, quantity, P, T)
            errors.append(
                np.nan if uncertainty.undetermined(gradient) else uncertainty.error(gradient)
            )
        change = values[1] - values[0]
        sigma = change / _first(*map(float, errors))
        return *values, sigma, self._cause(gradient, change, sigma)

    def _curves(self) -> Iterator[tuple]:
        """Yield the move of each reaction's curve at its middle run, or at one that changed."""
        runs = pd.concat(
            [rows for rows in map(_used, (self.new, self.old)) if len(rows)] or [_used(self.new)]
        )
        runs = runs[runs["kind"] == "bracket"]
        runs = runs.assign(changed=~runs["id"].duplicated(keep=False))
        for _, group in runs.groupby(runs["subject"].map(equation.canonical)):
            text = group["subject"].iloc[0]
            moles = equation.split(text)
            if not all(n in d.phase_set.pure for n in moles for d in (self.old, self.new)):
                continue
            near = group[group["changed"]]
            ordered = (near if len(near) else group).sort_values(["T", "P"])
            P, T = ordered[["P", "T"]].iloc[len(ordered) // 2]
            old, new, sigma, cause = self._move(moles, "gibbs", P, T)
            if new != old:
                V, S = (
                    fluid.reaction_change(self.new.phase_set, moles, q, P, T)
                    for q in ("volume", "entropy")
                )
                with np.errstate(divide="ignore"):
                    yield text, P, T, new - old, (old - new) / V, (new - old) / S, sigma, cause

    def _invariants(self) -> Iterator[tuple]:
        """Yield the move of each stable triple point of polymorphs, in its error ellipse."""
        for group in polymorphs(self.new.determined_phases().pure.values()):
            shared = [phase.name for phase in group if phase.name in self.old.phase_set.pure]
            for trio in combinations(shared, 3):
                reactions = [_transition(self.new, trio[0], other) for other in trio[1:]]
                new = invariants.solve(self.new, reactions[0], reactions[1], 2 * GPA, 1200.0)
                if not new or not new.in_range or not _is_stable(group, trio[0], new.P, new.T):
                    continue
                if not (
                    old := invariants.solve(self.old, reactions[0], reactions[1], new.P, new.T)
                ):
                    continue
                shift = np.array([new.P - old.P, new.T - old.T])
                spread = old.covariance if np.isfinite(old.covariance).all() else new.covariance
                sigma = np.sqrt(shift @ np.linalg.solve(spread, shift))
                moves = [self._move(moles, "gibbs", new.P, new.T)[2:] for moles in reactions]
                cause = max(moves, key=lambda move: np.nan_to_num(abs(move[0])))[1]
                if shift.any():
                    yield "; ".join(trio), old.P, old.T, new.P, new.T, sigma, cause


def _first(*errors: float) -> float:
    return next((float(error) for error in errors if error > 0), np.nan)


def _used(dataset: Dataset) -> pd.DataFrame:
    rows = dataset.residuals
    return rows[rows["used"]] if len(rows) else pd.DataFrame(columns=["id", *_ROW_COLUMNS])


def _transition(dataset: Dataset, one: str, other: str) -> dict[str, float]:
    pure = dataset.phase_set.pure
    return {one: -1.0, other: pure[one].atoms / pure[other].atoms}


def _is_stable(group: list[Phase], name: str, P: float, T: float) -> bool:
    gibbs = {phase.name: float(phase.evaluate("gibbs", P, T)) / phase.atoms for phase in group}
    return gibbs[name] < np.nanmin(list(gibbs.values())) + 1e-3


def _forces(dataset: Dataset, rows: pd.DataFrame, onto: Dataset) -> Array:
    """Return minus the slope of each row's cost by the free parameters of `onto`."""
    forces = np.zeros((len(rows), len(onto.uncertainty.labels)))
    places = {label: i for i, label in enumerate(onto.uncertainty.labels)}
    own = [
        (i, places[label]) for i, label in enumerate(dataset.uncertainty.labels) if label in places
    ]
    rows = rows.reset_index(drop=True)
    z = rows["z_offset"].to_numpy()
    slope = rows["weight"] * np.where(rows["one_sided"], hazard(z), z) / rows["sigma"]
    known = rows[missing_phases(rows, dataset.phase_set) == ""]
    for kind, group in known.groupby("kind") if own else ():
        source = scoring.predictor(kind, group, dataset.phase_set, error_models(dataset))
        table = scoring.observation_table(source, source.predict(dataset.phase_set))
        worst = scoring.worst_of_each(table.assign(position=np.arange(len(table))))
        slopes = slopes_of(dataset, source)[worst["position"].to_numpy()].toarray()
        source_columns, columns = map(list, zip(*own, strict=True))
        pulls = -slope[worst.index].to_numpy()[:, None] * slopes[:, source_columns]
        forces[np.ix_(worst.index, columns)] = np.nan_to_num(pulls)
    return forces
