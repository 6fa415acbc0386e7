"""Sparse positive definite systems, for fits with thousands of parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from lithotherm.core.constants import Array

if TYPE_CHECKING:
    from scipy.sparse.linalg import SuperLU


def solve(matrix: sparse.csr_array, right: Array) -> Array:
    return _factorise(matrix).solve(right)


def invert(matrix: sparse.csr_array) -> Array:
    """Return the dense inverse, row by row from the last (Takahashi, Fagan and Chen 1973).

    The work is the size of the matrix times the number of entries in its factor.
    """
    factor = _factorise(matrix)
    below, pivots = sparse.tril(factor.L, -1, format="csc"), factor.U.diagonal()
    inverse = np.zeros(matrix.shape)
    for j in reversed(range(len(pivots))):
        entries = slice(below.indptr[j], below.indptr[j + 1])
        rows, column = below.indices[entries], below.data[entries]
        inverse[j, j + 1 :] = inverse[j + 1 :, j] = -column @ inverse[rows, j + 1 :]
        inverse[j, j] = 1 / pivots[j] - column @ inverse[j, rows]
    return inverse[np.ix_(factor.perm_c, factor.perm_c)]


def _factorise(matrix: sparse.csr_array) -> SuperLU:
    """Factorise without pivoting, so that U is the transpose of L times a diagonal."""
    from scipy.sparse.linalg import splu  # here, because only very large fits need it

    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
