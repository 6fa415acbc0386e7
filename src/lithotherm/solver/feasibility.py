"""Which compositions can be part of a mixture that equals a bulk."""

from functools import lru_cache

import numpy as np

from lithotherm.core.constants import Array, BoolArray

_UNMATCHED = 1e-10  # the share of a component that the phases may fail to hold


def feasible(compositions: Array, bulks: Array, scales: Array) -> BoolArray:
    """Return which compositions occur in some mixture that equals each bulk; none if none does.

    A bulk on the edge of what they span, such as one with no oxygen to spare, rules out those off
    that edge. Their chemical potentials would otherwise run to minus infinity.
    """
    found = np.zeros((len(bulks), len(compositions)), dtype=bool)
    if not compositions.size:
        return found
    edges = [(np.ones(len(compositions), dtype=bool), _rank(compositions))]
    waiting = np.arange(len(bulks))
    while len(waiting):
        first = waiting[0]
        alike = (bulks[waiting] == bulks[first]).all(axis=1)
        if (used := _one_mixture(compositions, bulks[first], scales[first])).any():
            # A mixture with as many dimensions as an edge that holds it lies inside that edge.
            mixture = compositions[used]
            rank = _rank(mixture)
            edge = next((e for e, size in edges if size == rank and e[used].all()), None)
            if edge is None:
                counts = tuple(map(tuple, compositions.tolist()))
                edge = _edge(counts, tuple(mixture.sum(axis=0)))
                edges.append((edge, _rank(compositions[edge])))
            # So does any other bulk that takes some of each of the same compositions.
            moles = bulks[waiting] @ np.linalg.pinv(mixture)
            misfit = np.abs(moles @ mixture - bulks[waiting])
            matched = (misfit <= _UNMATCHED * scales[waiting] + 1e-15).all(axis=1)
            alike |= matched & (moles > _UNMATCHED * moles.sum(axis=1, keepdims=True)).all(axis=1)
            found[waiting[alike]] = edge
        waiting = waiting[~alike]
    return found


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(matrix, tol=1e-9))


def _one_mixture(compositions: Array, bulk: Array, scale: Array) -> BoolArray:
    """Return some compositions that together make the bulk; none if that is impossible."""
    from scipy import optimize  # slow to import, and a fit has no need of it here

    shares = compositions / scale
    shares /= np.abs(shares).max(axis=1, keepdims=True)
    amounts, misfit = optimize.nnls(shares.T, bulk / scale, maxiter=10_000)
    return (amounts > 10 * _UNMATCHED) & (misfit < _UNMATCHED)


@lru_cache(maxsize=256)
def _edge(counts: tuple[tuple[float, ...], ...], inside: tuple[float, ...]) -> BoolArray:
    from scipy import optimize

    # Make any multiple of `inside` from amounts t + u, with t <= 1, and maximise the sum of t.
    size, matrix = len(counts), np.array(counts).T
    answer = optimize.linprog(
        np.r_[-np.ones(size), np.zeros(size + 1)],
        A_eq=np.c_[matrix, matrix, -np.array(inside)],
        b_eq=np.zeros(len(inside)),
        bounds=[(0, 1)] * size + [(0, None)] * (size + 1),
    )
    return answer.x[:size] > 0.5
