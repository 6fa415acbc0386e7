"""A melt of known composition beside crystals, or beside a second melt."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lithotherm.core.constants import Array, IntArray
from lithotherm.measurements import analyses
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.kinds import _melts, base
from lithotherm.measurements.observations import Observations
from lithotherm.phases import PhaseSet, Solution, equation
from lithotherm.phases.stoichiometry import in_components_of
from lithotherm.solver import melting
from lithotherm.solver.melting import LIQUID, Part

SECOND = "second_"  # before the columns that hold the analysis of a second melt
_BETWEEN = (0.25, 0.5, 0.75)  # of the way from one melt to the other


class Liquidus(_melts.MeltKind):
    """Rows that share a study and a `run` are one run, and are stored as one row.

    Each crystal gives one observation: the change in G as the melt takes up a mole of its
    components from it. Two melts have equal chemical potentials, and none between them is stable.
    With no analysis, the run is the first melting of its crystals.
    """

    columns = (
        base.Column("phase", "assemblage"),
        base.AMBIENT_PRESSURE,
        base.TEMPERATURE,
        *analyses.COLUMNS,
    )
    family = "equilibrium"
    follows_fit = True

    def tidy(self, rows: pd.DataFrame, phases: PhaseSet) -> pd.DataFrame:
        oxides = [name + err for name in analyses.oxide_columns(rows) for err in ("", "_err")]
        runs: dict[object, list[dict]] = {}
        for label, row in zip(rows.index, rows.to_dict("records"), strict=True):
            key = (row["study"], row["run"], row["P"], row["T"]) if row["run"] else label
            runs.setdefault(key, []).append(row | {"label": label})
        merged = []
        for run in runs.values():
            melts = [row for row in run if LIQUID in equation.assemblage(row["phase"])]
            names = dict.fromkeys(n for row in run for n in _melts.crystal_names(row["phase"]))
            second = {SECOND + name: melts[1][name] for name in oxides} if melts[1:] else {}
            whole = {
                "phase": " + ".join([*names, *[LIQUID] * len(melts)]),
                "exclude": max(row["exclude"] for row in run),
            }
            merged.append((melts or run)[0] | second | whole)
        return pd.DataFrame(merged).set_index("label").rename_axis(None)

    def problems(self, rows: pd.DataFrame, phases: PhaseSet) -> Iterator[tuple[int, str, str]]:
        rows = rows[rows["exclude"] == ""]
        known = analyses.is_analysed(rows).astype(int) + analyses.is_analysed(rows, SECOND)
        for line, text, analysed in zip(rows["line"], rows["phase"], known, strict=True):
            melts = equation.assemblage(text).get(LIQUID, 0)
            if not 0 < melts < 3 or text == LIQUID:
                remedy = (
                    f'Write "a + {LIQUID}", or give each phase a row with the same run, P and T.'
                )
                yield line, "phase", f"A run needs a melt, with crystals or a second melt. {remedy}"
            elif melts > 1 and analysed < melts:
                yield line, "phase", "Each of two melts needs its analysis."
            else:
                yield from ((line, "phase", why) for why in _melts.problems(text, phases, analysed))
        if melt := phases.solutions.get(LIQUID):
            for prefix in ("", SECOND):
                yield from analyses.problems(rows, melt, prefix)
            if not analyses.unsuited(melt):
                yield from _impossible(rows, phases, melt)

    def phases(self, rows: pd.DataFrame) -> pd.Series:
        return rows["phase"].map(_melts.needed)

    def observe(self, rows: pd.DataFrame, phases: PhaseSet, errors: ErrorModel) -> Observations:
        melt = melting.melt_of(phases)
        analysed, x = analyses.is_analysed(rows), analyses.fractions(rows, melt)
        usable = ~np.isnan(x.sum(axis=1))
        sums = []
        saturated: dict[str, list[int]] = {}
        for text, at in rows.groupby("phase").indices.items():
            crystals = _melts.crystals(text, phases)
            for crystal in crystals or ():
                saturated.setdefault(crystal.key, []).extend(at[usable[at]])
            if crystals and len(at := at[~analysed[at]]):
                parts = melting.first_melt(crystals, melt, *_melts.conditions(rows, at))
                sums.append(_melts.Sum(at, parts))
        with np.errstate(invalid="ignore"):
            shifts = analyses.shifts(rows, melt, errors.x)
        for key, listed in saturated.items():
            if len(at := np.array(listed, dtype=int)):
                parts = melting.dissolution(phases[key], melt, *_melts.conditions(rows, at), x[at])
                sums.append(_melts.Sum(at, parts, {1: [shift[at] for shift in shifts]}))
        other = analyses.fractions(rows, melt, SECOND)
        if len(at := np.flatnonzero(usable & np.isfinite(other).all(axis=1))):
            theirs = analyses.shifts(rows.iloc[at], melt, errors.x, SECOND)
            sums.append(_two_melts(melt, at, (x[at], other[at]), ([s[at] for s in shifts], theirs)))
            sums += [_melt_between(melt, at, x[at], other[at], share) for share in _BETWEEN]
        return _melts.observe(rows, sums, "gibbs", errors)[0]


def _two_melts(
    melt: Solution, at: IntArray, x: tuple[Array, Array], shifts: tuple[list[Array], list[Array]]
) -> _melts.Sum:
    """Return equal chemical potentials, in combinations whose errors are nearly independent.

    Two of them set the slope of G at either melt against the chord between them, which stays
    informative as the melts draw together. Any others run across that chord.
    """
    pairs, weights = [], []
    for number, pair in enumerate(np.stack(x, axis=1)):
        held = pair.any(axis=0)
        across = np.linalg.svd(pair[:, held])[2][2:] @ np.eye(len(held))[held]
        weights += [*(2 * pair / np.abs(pair[0] - pair[1]).sum()), *across]
        pairs += [number] * (2 + len(across))
    moles = np.array(weights)
    parts = [Part(melt, moles, x[0][pairs]), Part(melt, -moles, x[1][pairs])]
    errors = {k: [shift[pairs] for shift in own] for k, own in enumerate(shifts)}
    return _melts.Sum(at[pairs], parts, errors, gain=np.abs(moles).sum(axis=1))


def _melt_between(melt: Solution, at: IntArray, x: Array, other: Array, share: float) -> _melts.Sum:
    """Return the inequality that a melt between the two is less stable than their mixture."""
    amounts = ((1 - share, x), (share, other), (-1, x + share * (other - x)))
    return _melts.Sum(at, [Part(melt, n * own, own) for n, own in amounts], one_sided=True)


def _impossible(
    rows: pd.DataFrame, phases: PhaseSet, melt: Solution
) -> Iterator[tuple[int, str, str]]:
    """Yield the runs whose analysis lacks part of a crystal, or whose two melts are one."""
    pairs = zip(analyses.fractions(rows, melt), analyses.fractions(rows, melt, SECOND), strict=True)
    for line, text, (x, other) in zip(rows["line"], rows["phase"], pairs, strict=True):
        for crystal in _melts.crystals(text, phases) or ():
            if in_components_of(crystal, melt)[:, x == 0].any():
                yield line, "phase", f"The melt lacks an oxide of {crystal.name}. Give its amount."
        if np.allclose(x, other):
            yield line, "phase", "The two melts have one composition. Give each its own analysis."


KIND = Liquidus()
