"""The target `sample`, in a small project where sillimanite's enthalpy has only a lower limit."""

import shutil
import time

import numpy as np
import pandas as pd
import pytest
import yaml
from workflow.small_project import JOINT_ONLY, build, contents

import lithotherm
from lithotherm.core.resources import PROJECT
from lithotherm.report.writing import write_report
from lithotherm.retrieval.likelihood import Likelihood
from lithotherm.retrieval.sampling.posterior import Sampler
from lithotherm.workflow.config import load_config
from workflow import small_project

RULES = "workflow/rules/sampling.smk"


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    root = tmp_path_factory.mktemp("sampled")
    small_project.create(root)
    shutil.copyfile(PROJECT / RULES, root / RULES)
    (root / JOINT_ONLY).write_text(
        "study,reaction,P_kbar,T_C,grew\nMy lab,kyanite = sillimanite,7.6,700,left\n"
    )
    config = yaml.safe_load((root / "config.yaml").read_text())
    config["sampling"] = {"chains": 2, "draws": 300, "warm_up": 50}
    (root / "config.yaml").write_text(yaml.safe_dump(config))
    build(root, "sample")
    return root


@pytest.fixture(scope="module")
def posterior(sampled):
    return lithotherm.load(sampled / "results/posterior")


@pytest.fixture(scope="module")
def sampler(sampled):
    dataset = lithotherm.load(sampled / "results/dataset")
    return Sampler(load_config(sampled / "config.yaml"), dataset, sampled)


def test_two_cores_and_an_interruption_give_the_draws_that_one_core_does(sampled, tmp_path):
    project = shutil.copytree(sampled, tmp_path / "project")
    for folder in ("results/chains", "results/posterior", "logs"):
        shutil.rmtree(project / folder)
    run = small_project.start(project, "sample", cores=2)
    while run.is_alive() and not list(project.glob("logs/sample_chain/*.log")):
        time.sleep(0.02)
    small_project.kill(run)
    assert not (project / "results/posterior").exists()

    assert build(project, "sample", cores=2) == {"sample_chain", "posterior", "sample"}
    assert contents(project / "results/posterior") == contents(sampled / "results/posterior")


def test_the_default_target_never_samples(sampled, tmp_path):
    project = shutil.copytree(sampled, tmp_path / "project")
    (project / JOINT_ONLY).touch()
    assert build(project, "--dry-run") == {"ingest", "fit_joint", "fit_system"}


def spread_by_quadrature(linear, steps):
    """Integrate over the first parameter, and over each study's offsets in P and T."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(41)
    density = np.ones(len(steps))
    for group in range(linear.groups):
        rows = linear.keep(linear.group == group)
        z = rows.z0 + steps[:, None, None, None] * rows.jacobian.toarray()[:, 0]
        z = z + nodes[:, None, None] * rows.loadings[:, 0] + nodes[:, None] * rows.loadings[:, 1]
        cost = Likelihood(np.ones(z.size, bool), np.full(z.size, 2.5)).cost(z.ravel())
        density *= np.exp(-cost.reshape(z.shape).sum(axis=-1)) @ weights @ weights
    return np.sqrt(np.cov(steps, aweights=density, ddof=0))


def test_a_bracketed_enthalpy_spreads_as_quadrature_says(posterior, sampler):
    row = posterior.tables["intervals"].set_index("phase").loc["andalusite"]
    error = row["error"] / sampler.problem.scales[0]
    expected = spread_by_quadrature(sampler.about.linear, np.linspace(-7, 7, 57) * error) / error
    assert row["ratio"] == pytest.approx(expected, abs=4 * row["ratio_error"])
    assert row["ratio_error"] < 0.1
    assert row["open_side"] == ""
    assert posterior.tables["chains"]["divergences"].sum() == 0
    # Misfits are exactly linear in the enthalpies.
    assert posterior.tables["predictions"]["curvature"].max() < 1e-4


def test_the_draws_of_a_one_sided_enthalpy_respect_its_run(posterior):
    row = posterior.tables["intervals"].set_index("phase").loc["sillimanite"]
    assert row["open_side"] == "upper"
    gibbs = [d.reaction("kyanite = sillimanite").gibbs(7.6e8, 973.15) for d in posterior.draws(200)]
    # The run's error is 160 J. A Gaussian of this mean and spread puts a tenth far below zero.
    assert min(gibbs) > -700
    assert np.std(gibbs) == pytest.approx(row["sd"], rel=0.2)


def test_draws_are_refused_where_there_are_none_or_too_few(posterior):
    with pytest.raises(lithotherm.InputError, match="make sample"):
        lithotherm.load("hp2011").draws()
    with pytest.raises(lithotherm.InputError, match="1 to 600"):
        posterior.draws(601)


def test_chains_that_disagree_are_reported(sampled, sampler):
    chains = [pd.read_parquet(path) for path in sorted(sampled.glob("results/chains/*"))]
    chains[1]["andalusite:H0"] += 3 * sampler.dataset.parameters["error"]["andalusite", "H0"]
    gathered = sampler.gather(chains)
    assert "R-hat is above" in gathered.metadata["sampling"]["problems"][0]


def test_the_report_shows_the_draws_of_the_current_fit_only(sampled, tmp_path):
    results = shutil.copytree(sampled / "results", tmp_path / "results")
    config, page = load_config(sampled / "config.yaml"), results / "report/posterior.html"
    write_report(config, sampled, results, ("sampling",))
    assert "bounded on one side" in page.read_text()

    record = results / "dataset/metadata.json"
    record.write_text(record.read_text().replace('"inputs_hash": "', '"inputs_hash": "0'))
    write_report(config, sampled, results, ("sampling",))
    assert not page.exists()
