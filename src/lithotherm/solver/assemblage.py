"""The equilibrium of a given assemblage under constraints, whether or not it is the stable one.

These are the Newton steps of the global search, with P and T as further potentials.
docs/solver.md gives the equations.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from lithotherm.core import chemistry
from lithotherm.core.constants import GPA, Array, BoolArray, IntArray
from lithotherm.core.errors import InputError
from lithotherm.phases import Phase, Solution
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.face import Face
from lithotherm.solver.reservoir import Reservoir, Source
from lithotherm.solver.system import solve_each

_MOST_STEPS = 60
_SETTLED, _SHORT = 3e-8, 1e-2  # steps, in the units below or relative on a site
_UNITS = {"P": GPA, "T": 100.0}
_PROBES = {"P": 1e4, "T": 1e-3}
_LONGEST = {"P": 5.0, "T": 2.0}


@dataclass(frozen=True)
class Member:
    """A phase of an assemblage. Arrays have a row a point.

    `x` is where its proportions start. Each of `held` is a row of weights of its end-members, and
    the value that their sum must have. `moles`, if given, fixes its amount in the bulk.
    """

    phase: Phase | Solution
    face: Face
    x: Array
    held: Sequence[tuple[Array, Array]] = ()
    moles: Array | None = None


@dataclass(frozen=True)
class Solved:
    """The equilibrium at each point; NaN where it did not converge. `moles` may be negative."""

    P: Array
    T: Array
    x: Sequence[Array]
    moles: Array  # (points, members); NaN without a bulk
    converged: BoolArray


def solve(
    members: Sequence[Member],
    P: Array,
    T: Array,
    free: Sequence[str] = (),
    bulk: dict[str, Array] | None = None,
    sources: Sequence[Source] = (),
) -> Solved:
    """Make the members' chemical potentials equal, at a flat list of points.

    Those of P (Pa) and T (K) that `free` names are sought, from the values given. `bulk` is the
    moles of elements that the members must hold. Raise InputError unless the constraints leave
    no degree of freedom.
    """
    state = _State(members, {"P": P.copy(), "T": T.copy()}, free, bulk, sources)
    converged, live = np.zeros(len(P), dtype=bool), np.arange(len(P))
    last: Array = np.zeros(len(P))
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            length = state.step(live)
            # Newton's steps shrink quadratically, so two of them foretell the next.
            ahead = np.where(length < _SHORT, length * np.minimum(length / last, 1) ** 2, length)
            converged[live] = done = (ahead < _SETTLED) | (length == 0)
            going = ~done & ~np.isnan(length)
            live, last = live[going], length[going]
            if not len(live):
                break
    converged &= (state.conditions["P"] >= 0) & (state.conditions["T"] > 0)
    lost = np.where(converged, 0, np.nan)
    P, T = (values + lost if name in free else values for name, values in state.conditions.items())
    x = [
        q.T @ member.face.basis + lost[:, None] for member, q in zip(members, state.q, strict=True)
    ]
    return Solved(P, T, x, state.moles + (np.nan if bulk is None else lost[:, None]), converged)


class _State:
    """The unknowns of a step are the potentials, the free conditions, and any amounts."""

    def __init__(
        self,
        members: Sequence[Member],
        conditions: dict[str, Array],
        free: Sequence[str],
        bulk: dict[str, Array] | None,
        sources: Sequence[Source],
    ) -> None:
        self.members, self.conditions, self.free, self.sources = members, conditions, free, sources
        points = len(conditions["P"])
        formulas = [[end.elements for end in member.phase.ends] for member in members]
        named = chain(*formulas, (source.elements for source in sources))
        self.elements = sorted({*chemistry.elements_of(named), *(bulk or {})})
        self.atoms = [chemistry.composition_matrix(own, self.elements) for own in formulas]
        projection = self._reservoir(np.arange(points), *conditions.values()).projection
        spanned = np.vstack([m.face.basis @ a for m, a in zip(members, self.atoms, strict=True)])
        spanned = spanned @ projection
        kept = chemistry.independent_columns(spanned, range(spanned.shape[1]))
        self.counts = [atoms @ projection[:, kept] for atoms in self.atoms]
        self.q = [member.face.q_of(member.x) for member in members]
        self.potentials = np.zeros((points, len(kept)))
        self.moles = np.zeros((points, len(members)))
        self.bulk = None
        if bulk is not None:
            given = np.stack([bulk.get(e, np.zeros(points)) for e in self.elements], axis=1)
            share = given @ projection / given.sum(axis=1, keepdims=True)
            if np.isnan(chemistry.rows_in_terms_of(share, spanned)).any():
                raise InputError("These phases cannot make the bulk. Add a phase, or change it.")
            self.bulk = given @ projection[:, kept]
            each = np.stack([m.x @ own for m, own in zip(members, self.counts, strict=True)], 1)
            self.moles = (self.bulk[:, None] @ np.linalg.pinv(each))[:, 0]
        fixed = sum(len(member.held) + (member.moles is not None) for member in members)
        freedom = len(free) - fixed + (len(kept) - len(members)) * (bulk is None)
        if freedom:
            advice = "Fix" if freedom > 0 else "Free"
            raise InputError(
                f"With these constraints the assemblage has a variance of {freedom}. "
                f"{advice} {abs(freedom)} more of P, T and the proportions."
            )

    def step(self, at: IntArray) -> Array:
        """Take a Newton step at some points, and return its length."""
        components, free = self.potentials.shape[1], len(self.free)
        intensive = components + free
        size = intensive + len(self.members) * (self.bulk is not None)
        # Each equation is its slopes by the unknowns, and last its misfit; the points come last.
        balance = np.zeros((components, size + 1, len(at)))
        equations, responses = [], []
        for number, (candidate, gaps, compliance) in enumerate(self._linearised(at)):
            member, q = self.members[number], self.q[number][:, at]
            wide = np.zeros((candidate.size, size + 1, len(at)))
            wide[:, :intensive], wide[:, -1] = gaps[:, :-1], gaps[:, -1]
            equations.append(np.einsum("ir,iur->ur", q, wide))
            change = -np.einsum("ijr,jur->iur", compliance, wide - equations[-1])
            responses.append((candidate, q, change, compliance))
            for weights, value in member.held:
                own = member.face.basis @ weights
                equations.append(np.einsum("i,iur->ur", own, change))
                equations[-1][-1] += own @ q - value[at]
            if self.bulk is not None:
                moles, held = self.moles[at, number], candidate.composition.T @ q
                balance += np.einsum("ic,iur->cur", candidate.composition, change) * moles
                balance[:, intensive + number] += held
                balance[:, -1] += moles * held
                if member.moles is not None:
                    equations.append(np.zeros((size + 1, len(at))))
                    equations[-1][intensive + number] = 1
                    equations[-1][-1] = moles - member.moles[at]
        if self.bulk is not None:
            balance[:, -1] -= self.bulk[at].T
            equations += list(balance)
        system = np.transpose(equations, (2, 0, 1))
        answer = solve_each(system[..., :-1], -system[..., -1])

        moves = answer[:, components:intensive]
        longest = np.array([_LONGEST[name] for name in self.free])
        shorter = (np.abs(moves) / longest).max(axis=1, initial=1)
        length = np.abs(moves).max(axis=1, initial=0)
        self.potentials[at] += answer[:, :components] / shorter[:, None]
        for name, move in zip(self.free, moves.T, strict=True):
            self.conditions[name][at] += move * _UNITS[name] / shorter
        if self.bulk is not None:
            self.moles[at] += answer[:, intensive:] / shorter[:, None]
            grown = np.abs(answer[:, intensive:]).max(axis=1) / np.abs(self.moles[at]).max(axis=1)
            length = np.maximum(length, grown)
        for number, (candidate, q, change, compliance) in enumerate(responses):
            if candidate.size > 1:
                step = np.einsum("iur,ru->ir", change[:, :-1], answer) + change[:, -1]
                length = np.maximum(length, candidate.unsettled(q, step).max(axis=0))
                self.q[number][:, at] = candidate.moved(q, step / shorter, compliance)
        return np.where(np.isfinite(answer).all(axis=1), length, np.nan)

    def _linearised(self, at: IntArray) -> list[tuple[Candidate, Array, Array]]:
        """Return each member's candidate, gaps and compliance.

        The gaps are mu/RT less the plane, as (basis, unknowns, points): first their slopes by the
        potentials and the free conditions, and last their values.
        """
        points, copies = len(at), 1 + len(self.free)
        P, T = (
            np.concatenate(
                [now[at] + _PROBES[name] * (name == probed) for probed in ("", *self.free)]
            )
            for name, now in self.conditions.items()
        )
        everywhere = np.concatenate([at] * copies)
        outside = self._reservoir(everywhere, P, T).potentials if self.sources else None
        per_unit = np.array([_UNITS[name] / _PROBES[name] for name in self.free])[:, None]
        found: list[tuple[Candidate, Array, Array]] = []
        for member, atoms, counts, q in zip(
            self.members, self.atoms, self.counts, self.q, strict=True
        ):
            gibbs = member.phase.standard("gibbs", P, T)
            gibbs = gibbs if outside is None else gibbs - outside @ atoms.T
            candidate = Candidate.of(member.phase, member.face, counts, gibbs, P, T)
            potentials = candidate.standard
            compliance: Array = np.zeros((1, 1, points))
            if candidate.size > 1:
                slopes = candidate.slopes(np.arange(len(P)), q[:, everywhere])
                potentials, compliance = slopes.potentials, slopes.compliance[..., :points]
            potentials = potentials.reshape(candidate.size, copies, points)
            A, here = candidate.composition, potentials[:, :1]
            gaps = [
                -A[..., None].repeat(points, axis=2),
                (potentials[:, 1:] - here) * per_unit,
                here - (A @ self.potentials[at].T)[:, None],
            ]
            found.append((candidate, np.concatenate(gaps, axis=1), compliance))
        return found

    def _reservoir(self, at: IntArray, P: Array, T: Array) -> Reservoir:
        return Reservoir.of([source.at(at) for source in self.sources], self.elements, P, T)
