"""Diagrams of solutions on sites, whose offsets must count once, or not at all in mixing."""

import numpy as np
import pytest
import site_tables
from scipy.optimize import brentq

from lithotherm import InputError
from lithotherm.calculations.melting.binary import binary_diagram
from lithotherm.core.constants import R
from lithotherm.diagrams.base import Context
from lithotherm.diagrams.kinds.activity_curves import draw as activity_curves
from lithotherm.diagrams.kinds.activity_curves.spec import ActivityCurves
from lithotherm.diagrams.kinds.melt_mixing import draw as melt_mixing
from lithotherm.diagrams.kinds.melt_mixing.spec import MeltMixing

# An ideal melt of two crystals, which melt at 1800 and 1500 K.
MELT = """solution,end_member,sites,made_of,dH [kJ/mol],dS
liquid,foL,A: a,forsterite,90,50
liquid,faL,A: b,fayalite,60,40
"""


@pytest.fixture(scope="module")
def context(tmp_path_factory):
    dataset = site_tables.load(tmp_path_factory.mktemp("melt"), ends=MELT)
    return Context(lambda name: dataset)


def test_a_melt_of_made_end_members_has_the_eutectic_of_schroeders_equation(context):
    def saturation(T):
        return np.exp(-(np.array([90e3, 60e3]) - T * np.array([50, 40])) / (R * T))

    T = brentq(lambda T: saturation(T).sum() - 1, 1000, 1500)
    diagram = binary_diagram(context.load(""), ["Mg2SiO4", "Fe2SiO4"], 1e5, (1200, 1900))
    (point,) = diagram.table().query("kind == 'eutectic'").itertuples()
    assert (point.T, point.x_melt) == pytest.approx((T, saturation(T)[1]), rel=1e-3)


def test_a_solution_that_orders_is_refused_on_a_join_and_not_passed_over(tmp_path):
    dataset = site_tables.load(tmp_path, **site_tables.PYROXENE)
    with pytest.raises(InputError, match="pyroxene is not binary"):
        binary_diagram(dataset, ["MgSiO3", "FeSiO3"], 1e5, (1200, 1900))


def test_activities_are_against_the_end_members_with_their_offsets(context):
    spec = ActivityCurves(kind="activity_curves", solutions=["liquid"], at_GPa=0.1, at_K=1000)
    x, activity = activity_curves.draw(spec, context).figure.axes[0].lines[-1].get_data()
    np.testing.assert_allclose(activity, x, atol=1e-12)


def test_an_ideal_melt_has_no_enthalpy_of_mixing_whatever_its_offsets(context):
    spec = MeltMixing(kind="melt_mixing", components=["foL", "fayalite"], at_K=2000)
    enthalpy = melt_mixing.draw(spec, context).figure.axes[1].lines[0].get_ydata()
    np.testing.assert_allclose(enthalpy, 0, atol=1e-12)
