"""How an assemblage takes up a little more of some elements, and stays in equilibrium."""

import numpy as np

from lithotherm.core.constants import Array, R
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.states import States


def response(states: States, added: Array) -> tuple[Array, Array]:
    """Return the changes in `species`, and in the potentials of the elements (J/mol), for each
    unit of `added`, which is (points, elements). These are the equations of a Newton step."""
    points, slots, _ = states.x.shape
    elements, size = len(states.elements), states.moles.sum(axis=1)
    matrix = np.zeros((points, elements + slots, elements + slots))
    yielding = np.zeros((*states.x.shape, elements))  # d(species)/d(mu/RT)
    for phase, face, at, slot in states.faces():
        counts, x = states.composition_of(phase), states.x[at, slot, : len(phase.ends)]
        matrix[at, elements + slot, :elements] = matrix[at, :elements, elements + slot] = x @ counts
        if face.size > 1:
            candidate = Candidate.of(phase, face, counts, 0 * x, states.P[at], states.T[at])
            with np.errstate(all="ignore"):
                compliance = candidate.slopes(np.arange(len(at)), face.q_of(x)).compliance
            own = face.basis.T @ compliance.transpose(2, 0, 1) @ candidate.composition
            own *= (states.moles[at, slot] / size[at])[:, None, None]
            yielding[at, slot, : len(counts)] = own
            np.add.at(matrix[:, :elements, :elements], at, counts.T @ own)
    answer = (np.linalg.pinv(matrix, rcond=1e-13)[..., :elements] @ added[..., None])[..., 0]
    shift, grown = answer[:, :elements], answer[:, elements:]
    species = grown[..., None] * states.x + (yielding @ shift[:, None, :, None])[..., 0]
    return species, shift * (R * states.T / size)[:, None]
