import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import synthetic
from synthetic import AL2SIO5, truth

import lithotherm
from lithotherm.dataset import store


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    random = np.random.default_rng(0)
    runs = [row | {"study": "=1+1"} for row in synthetic.brackets(random)]
    return synthetic.fit(
        tmp_path_factory.mktemp("fit"), AL2SIO5, runs, *synthetic.calorimetry(random)
    )


def test_a_saved_dataset_loads_whole(fitted, tmp_path):
    store.save(fitted, tmp_path / "saved")
    loaded = lithotherm.load(tmp_path / "saved")
    for table in ("parameters", "covariance", "residuals"):
        pd.testing.assert_frame_equal(getattr(loaded, table), getattr(fitted, table))
    assert loaded.metadata == fitted.metadata | {"format_version": 2}
    assert loaded["kyanite"].gibbs_error(1e9, 900) == fitted["kyanite"].gibbs_error(1e9, 900)


def test_csv_files_keep_full_precision_and_hold_no_formulas(fitted, tmp_path):
    store.save(fitted, tmp_path)
    values = pd.read_csv(tmp_path / "parameters.csv", float_precision="round_trip")["value"]
    assert values.tolist() == fitted.parameters["value"].tolist()
    assert "'=1+1" in set(pd.read_csv(tmp_path / "residuals.csv")["study"])


def test_a_later_format_or_a_damaged_file_is_named(fitted, tmp_path):
    store.save(fitted, tmp_path)
    (tmp_path / "covariance.parquet").write_text("cut short")
    with pytest.raises(lithotherm.InputError, match="covariance.parquet"):
        lithotherm.load(tmp_path)
    (tmp_path / "metadata.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(lithotherm.InputError, match="Upgrade"):
        lithotherm.load(tmp_path)
    with pytest.raises(lithotherm.InputError, match='Did you mean "hp2011"'):
        lithotherm.load("hp2001")


def test_the_error_of_a_reaction_counts_the_correlations(fitted):
    names = [(phase, name) for phase in ("kyanite", "andalusite") for name in ("H0", "S0")]
    slopes = np.array([-1, 700, 1, -700])
    expected = np.sqrt(slopes @ fitted.covariance.loc[names, names] @ slopes)
    error = fitted.reaction("kyanite = andalusite").gibbs_error(1e5, 700)
    assert error == pytest.approx(expected, rel=1e-4)
    assert error < fitted["kyanite"].gibbs_error(1e5, 700) / 10


def test_a_printed_set_has_unknown_errors_not_zero_ones():
    assert np.isnan(truth()["kyanite"].gibbs_error(1e5, 700))


def test_arguments_broadcast_and_scalars_stay_scalars():
    reaction = truth().reaction("calcite + quartz = wollastonite + CO2")
    assert isinstance(reaction.gibbs(1e8, 900), float)
    assert reaction.gibbs([[1e8], [2e8]], 900, x_CO2=[0.2, 0.5, 1]).shape == (2, 3)
    T = reaction.temperature([[1e8], [2e8]], x_CO2=[0.2, 0.5, 1])
    assert (np.diff(T, axis=0) > 0).all() and (np.diff(T, axis=1) > 0).all()
    np.testing.assert_allclose(reaction.gibbs(1e8, T[0], x_CO2=[0.2, 0.5, 1]), 0, atol=1e-3)
    assert T[0, 2] == pytest.approx(reaction.temperature(1e8))


def test_the_curve_matches_burnman_and_is_nan_where_there_is_none():
    # BurnMan 2.1's equilibrate, with ds62; the tolerance is its last printed digit.
    P = truth().reaction("Kyanite = sillimanite").pressure([800, 1500, 400])
    np.testing.assert_allclose(P, [0.411306e9, 1.932029e9, np.nan], atol=2e3)


def test_of_several_equilibria_the_lowest_is_given_with_a_warning():
    # Dehydration curves bend back: tremolite is stable only between two pressures.
    reaction = truth().reaction("tremolite = 2 diopside + 3 enstatite + quartz + H2O")
    with pytest.warns(lithotherm.SeveralRootsWarning):
        P = reaction.pressure(1100)
    assert reaction.gibbs(1e9, 1100) > 0 > reaction.gibbs(4e9, 1100)
    assert P < 1e9
    assert reaction.gibbs(P, 1100) == pytest.approx(0, abs=1e-3)


def test_use_outside_the_range_warns_and_nonsense_is_refused():
    with pytest.warns(lithotherm.RangeWarning, match="kyanite holds for"):
        truth()["kyanite"].gibbs(1e5, 5000)
    with pytest.raises(lithotherm.InputError, match="above 0 K"):
        truth()["kyanite"].gibbs(1e5, -5)
    with pytest.raises(KeyError, match='Did you mean "kyanite"'):
        truth()["kyanit"]
    with pytest.raises(ValueError, match="does not balance"):
        truth().reaction("kyanite = quartz")


def test_importing_the_package_loads_no_heavy_library():
    code = "import lithotherm, sys; print({'numpy', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
