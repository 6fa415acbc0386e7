"""Compositions in terms of others."""

import numpy as np
import pytest

from lithotherm.core.chemistry import (
    composition_matrix,
    elements_of,
    in_terms_of,
    rank,
    rows_in_terms_of,
    total,
)
from lithotherm.core.formula import parse


def formulas(text):
    return [parse(one) for one in text.split()]


def test_a_composition_matrix_has_a_row_a_formula_and_only_the_elements_asked_for():
    matrix = composition_matrix(iter(formulas("Mg2SiO4 Al2O3")), ["Si", "Mg", "Ca"])
    assert matrix.tolist() == [[1, 2, 0], [0, 0, 0]]
    assert elements_of(formulas("Mg2SiO4 Al2O3")) == ["Al", "Mg", "O", "Si"]


def test_no_formulas_still_make_a_matrix():
    assert composition_matrix([], ["Si", "O"]).shape == (0, 2)
    assert in_terms_of([], formulas("MgO SiO2")).shape == (0, 2)
    assert in_terms_of(formulas("MgO"), []).shape == (1, 0)


def test_moles_may_be_negative_and_idle_members_get_exactly_none():
    moles = in_terms_of(formulas("MgO MgSiO3 SiO2"), formulas("Mg2SiO4 SiO2 CaAl2Si2O8"))
    assert moles.tolist() == [[0.5, -0.5, 0], [0.5, 0.5, 0], [0, 1, 0]]


@pytest.mark.parametrize("stranger", ["CaO", "Fe3O4", "Fe0.999O"])
def test_only_a_composition_that_the_basis_cannot_make_gets_nan(stranger):
    failed, fayalite = in_terms_of(formulas(f"{stranger} Fe2SiO4"), formulas("FeO SiO2"))
    assert np.isnan(failed).all()
    assert fayalite.tolist() == [2, 1]


def test_a_formula_with_rounded_thirds_is_admitted():
    moles = in_terms_of(formulas("Al6.66667Si1.33333O12.66667"), formulas("Al2O3 SiO2"))
    np.testing.assert_allclose(moles, [[10 / 3, 4 / 3]], atol=1e-5)  # the last printed digit


def test_dependent_members_share_the_moles():
    basis = formulas("SiO2 SiO2 MgO")
    assert in_terms_of(formulas("MgSiO3"), basis).tolist() == [[0.5, 0.5, 1]]
    assert (rank(basis), rank(formulas("MgO SiO2 MgSiO3 FeO")), rank([])) == (2, 3, 0)


def test_stacks_of_matrices_broadcast():
    bases = np.array([[[1.0, 1, 0], [0, 2, 1]], [[1, 1, 0], [0, 0, 1]]])
    moles = rows_in_terms_of(np.array([[2.0, 4, 1]]), bases)
    np.testing.assert_array_equal(moles, [[[2, 1]], [[np.nan, np.nan]]])


def test_a_total_adds_up_moles_of_either_sign():
    terms = zip(formulas("Mg2SiO4 MgO"), [1, -1], strict=True)
    assert total(terms) == parse("MgSiO3")
