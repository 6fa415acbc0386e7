import io

import numpy as np
import pandas as pd
import pygcc
import pytest
from click.testing import CliRunner
from matplotlib.path import Path

import lithotherm
from lithotherm import InputError, RangeWarning
from lithotherm.calculations.aqueous.activity import activity_diagram
from lithotherm.calculations.aqueous.aqueous import AluminiumLevelWarning, log_k, log_k_error
from lithotherm.cli import main
from lithotherm.core.constants import CALORIE, R
from lithotherm.dataset import Dataset
from lithotherm.dataset.uncertainty import Uncertainty
from lithotherm.diagrams.base import Context
from lithotherm.diagrams.kinds.activity import draw as activity
from lithotherm.diagrams.kinds.activity.spec import Activity
from lithotherm.diagrams.kinds.log_k import draw as log_k_kind
from lithotherm.diagrams.kinds.log_k.spec import LogK

PRINTED = lithotherm.load("helgeson1978")
CLAYS = ["gibbsite", "kaolinite", "pyrophyllite", "muscovite", "K-feldspar", "quartz"]
SILICA, POTASSIUM = ("SiO2(aq)", (-6, -2)), ("K+", (-1, 9))


def test_gibbsite_and_kaolinite_meet_at_the_silica_of_ground_waters():
    # Helgeson et al. (1978) fixed kaolinite by this log K, which they print to one decimal.
    reaction = "kaolinite + H2O = 2 gibbsite + 2 SiO2(aq)"
    assert log_k(PRINTED, reaction, None, 298.15) == pytest.approx(-8.5, abs=0.05)


@pytest.mark.parametrize(("P", "T"), [(1e5, 298.15), (1e8, 573.15), (5e8, 773.15)])
def test_log_k_is_that_of_pygcc_in_its_own_convention_of_formation(P, T):
    # pygcc's forsterite is that of Table 8, so only conventions could make a difference.
    library, state = pygcc.db_reader().dbaccessdic, (np.array([T - 273.15]), np.array([P / 1e5]))
    mineral = pygcc.heatcap(
        T=state[0],
        P=state[1],
        Species_ppt=library["Forsterite"],
        Species="Forsterite",
        method="SUPCRT",
    ).dG
    ion, silica = (pygcc.supcrtaq(*state, library[name]) for name in ("Mg++", "SiO2(aq)"))
    change = 2 * ion + silica + 2 * pygcc.iapws95(T=state[0], P=state[1]).G - mineral
    found = log_k(PRINTED, "forsterite + 4 H+ = 2 Mg+2 + SiO2(aq) + 2 H2O", P, T)
    assert found == pytest.approx(-change * CALORIE / (R * T * np.log(10)), abs=0.002)


def test_water_dissociates_as_measured_along_the_boiling_curve():
    T = np.linspace(298.15, 573.15, 14)
    llnl = -67.506 - 0.030619 * T - 1990.1 / T + 28.004 * np.log10(T) - 31.033 / T**2  # llnl.dat
    assert log_k(PRINTED, "H2O = H+ + OH-", None, T) == pytest.approx(llnl, abs=0.05)


def test_a_gas_is_in_its_standard_state_at_1_bar():
    at_1_bar, compressed = log_k(PRINTED, "calcite = lime + CO2", [1e5, 1e8], 800)
    solids = PRINTED["lime"].volume(1e5, 800) - PRINTED["calcite"].volume(1e5, 800)
    assert compressed - at_1_bar == pytest.approx(-solids * (1e8 - 1e5) / (R * 800 * np.log(10)))


@pytest.mark.parametrize(
    "reaction", ["calcite = Ca++ + CO3--", "calcite=Ca+2 + CO3-2", "calcite -> CO3-2 + Ca+2"]
)
def test_charges_may_be_written_either_way(reaction):
    assert log_k(PRINTED, reaction, None, 298.15) == pytest.approx(
        log_k(PRINTED, "calcite = Ca+2 + CO3-2", 1e5, 298.15)
    )


@pytest.mark.parametrize(
    ("reaction", "message"),
    [
        ("magnetite + 8 H+ = 3 Fe+2 + 4 H2O", "-2 charge"),
        ("quartz = SiO3(aq)", 'Did you mean "SiO2\\(aq\\)"'),
        ("quarz = SiO2(aq)", 'Did you mean "quartz"'),
        ("K+ + Cl-", '"K\\+ \\+ Cl-" is not a reaction'),
        ("fluid = H2O", "is a solution"),
    ],
)
def test_a_bad_reaction_is_refused_with_the_cause(reaction, message):
    with pytest.raises(InputError, match=message):
        log_k(PRINTED, reaction, None, 298.15)


@pytest.mark.parametrize(("P", "T"), [(1e5, 773.15), (1e9, 773.15), (None, 700)])
def test_a_state_that_the_solutes_lack_gives_nan_and_a_warning(P, T):
    with pytest.warns(RangeWarning, match="No value"):
        assert np.isnan(log_k(PRINTED, "quartz = SiO2(aq)", P, T))


def test_dissolving_aluminium_warns_of_its_level():
    with pytest.warns(AluminiumLevelWarning, match=r"\+5\.\d kJ per mole of Al"):
        log_k(PRINTED, "kaolinite + 6 H+ = 2 Al+3 + 2 SiO2(aq) + 5 H2O", None, 298.15)


def test_the_error_of_log_k_comes_from_the_covariance():
    uncertainty = Uncertainty([("quartz", "H0")], np.array([[500.0**2]]), np.array([np.inf]))
    error = log_k_error(Dataset(PRINTED.phase_set, uncertainty), "quartz = SiO2(aq)", 1e8, 500)
    assert error == pytest.approx(500 / (R * 500 * np.log(10)))


def test_the_fields_of_an_activity_diagram_tile_it_and_meet_at_log_k():
    diagram = activity_diagram(PRINTED, CLAYS, SILICA, POTASSIUM, None, 298.15)
    points = np.random.default_rng(0).uniform((-6, -1), (-2, 9), (500, 2))
    assert (sum(Path(c).contains_points(points) for c in diagram.fields.values()) == 1).all()
    mica = log_k(PRINTED, "2 muscovite + 2 H+ + 3 H2O = 3 kaolinite + 2 K+", None, 298.15) / 2
    assert diagram.fields["kaolinite"][:, 1].max() == pytest.approx(mica)
    a, b, _ = diagram.saturation["quartz"]
    assert -a / b == pytest.approx(log_k(PRINTED, "quartz = SiO2(aq)", None, 298.15))


def test_a_saturating_mineral_fixes_an_activity():
    minerals, sodium = ["muscovite", "K-feldspar", "albite"], ("Na+", (-3, 9))
    diagram = activity_diagram(PRINTED, minerals, POTASSIUM, sodium, 1e8, 573.15, {"quartz": 0})
    expected = log_k(PRINTED, "3 K-feldspar + 2 H+ = muscovite + 6 quartz + 2 K+", 1e8, 573.15) / 2
    assert diagram.fields["K-feldspar"][:, 0].min() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("minerals", "fixed", "message"),
    [([*CLAYS, "albite"], {}, "albite cannot be made"), (CLAYS, {"quartz": 0}, "not independent")],
)
def test_an_ill_posed_activity_diagram_is_refused(minerals, fixed, message):
    with pytest.raises(InputError, match=message):
        activity_diagram(PRINTED, minerals, SILICA, POTASSIUM, None, 298.15, fixed)


def test_the_figures_name_their_fields_and_tabulate_their_curves():
    context, common = Context(lithotherm.load), {"dataset": "helgeson1978"}
    panels = [{"T_K": 298.15, "x": SILICA[1], "y": POTASSIUM[1]}]
    spec = Activity(kind="activity", x="SiO2(aq)", y="K+", phases=CLAYS, panels=panels, **common)
    (axes,) = activity.draw(spec, context).figure.axes
    assert {text.get_text() for text in axes.texts} == set(CLAYS) - {"quartz"}
    assert axes.get_ylabel() == "log a(K⁺)/a(H⁺)"
    spec = LogK(kind="log_k", reactions=["quartz = SiO2(aq)"], T_K=(298.15, 573.15), **common)
    solubility = log_k_kind.draw(spec, context).tables["log K"].iloc[:, 1]
    assert solubility.is_monotonic_increasing


def test_the_command_prints_a_row_for_each_state():
    arguments = [
        "quartz = SiO2(aq)",
        "-T",
        "25C",
        "-T",
        "300C",
        "-P",
        "1kbar",
        "--dataset",
        "helgeson1978",
    ]
    table = pd.read_csv(io.StringIO(CliRunner().invoke(main, ["logk", *arguments]).output))
    expected = log_k(PRINTED, "quartz = SiO2(aq)", 1e8, [298.15, 573.15])
    assert list(table["log_K"]) == pytest.approx(expected, abs=1e-4)
