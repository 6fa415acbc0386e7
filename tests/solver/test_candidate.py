"""The solver's own form of a solution, against the one that users and BurnMan are held to."""

import numpy as np
import pytest
from rocks import load

from lithotherm.core.constants import GPA, R
from lithotherm.solver.candidate import Candidate
from lithotherm.solver.face import face_of, vertices_of


@pytest.mark.parametrize("name", ["white2014", "green2016", "jennings2015", "scanlon1988"])
def test_potentials_and_compliance_are_those_of_the_solution(name):
    random, at = np.random.default_rng(3), np.arange(20)
    P, T = np.full(20, 0.5 * GPA * (name != "scanlon1988")), random.uniform(1500, 2000, 20)
    for solution in load(name).phase_set.solutions.values():
        vertices = vertices_of(solution)
        x = random.dirichlet(np.ones(len(vertices)), 20) @ vertices
        face, unit = face_of(solution, vertices), np.eye(len(solution.ends))
        candidate = Candidate.of(solution, face, unit, solution.standard("gibbs", P, T), P, T)
        slopes = candidate.slopes(at, face.q_of(x))
        expected = solution.partial("gibbs", P, T, x) @ face.basis.T
        np.testing.assert_allclose(
            slopes.potentials.T * R * T[:, None], expected, rtol=0, atol=0.01
        )

        # Where G is convex, the compliance undoes the Hessian for any change at constant total.
        hessian = face.basis @ solution.hessian(P, T, x) @ face.basis.T / (R * T[:, None, None])
        changes = np.eye(face.size) - 1 / face.size
        undone = (slopes.compliance.transpose(2, 0, 1) @ hessian @ changes)[slopes.convex]
        assert len(undone)
        np.testing.assert_allclose(undone, np.broadcast_to(changes, undone.shape), atol=1e-3)


def test_the_public_hessian_changes_sign_at_the_spinodal():
    feldspar = load("white2014").solutions["feldspar"]
    alkali = np.array([{"ab": 1, "san": -1}.get(end, 0) for end in feldspar.components])
    x = 0.495 * np.abs(alkali) + 0.01 * (alkali == 0)
    cold, hot = alkali @ feldspar.hessian(0.1 * GPA, [700, 1300], x) @ alkali
    assert cold < 0 < hot
