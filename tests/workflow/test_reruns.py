"""A change reruns what it affects, and nothing else."""

import shutil
import subprocess
import sys

import pytest
import yaml
from workflow.small_project import BOTH_FITS, JOINT_ONLY, NEW_RUN, PAIR, append, build, contents

from lithotherm.core.resources import PROJECT

FITS = {"fit_joint", "fit_system"}


def pending(project):
    return build(project, "--dry-run")


def edit_config(project, change):
    path = project / "config.yaml"
    config = yaml.safe_load(path.read_text())
    change(config)
    path.write_text(yaml.safe_dump(config))


def test_a_second_run_does_nothing(project):
    assert build(project) == set()


def test_two_cores_give_the_bytes_that_one_does(project, built):
    shutil.rmtree(project / "results")
    assert build(project, cores=2) == {"ingest", *FITS}
    for folder in ("results/dataset", PAIR):
        assert contents(project / folder) == contents(built / folder)


@pytest.mark.parametrize(("file", "fits"), [(JOINT_ONLY, {"fit_joint"}), (BOTH_FITS, FITS)])
def test_touching_a_file_reruns_the_fits_that_use_it(project, file, fits):
    (project / file).touch()
    assert pending(project) == {"ingest", *fits}


@pytest.mark.parametrize(("phase", "fits"), [("sillimanite", {"fit_joint"}), ("andalusite", FITS)])
def test_a_new_file_reruns_the_fits_that_have_its_phases(project, phase, fits):
    text = f"study,reaction,P_kbar,T_C,grew\nMy lab,kyanite = {phase},9,600,left\n"
    (project / "raw_data/measurements/mine.csv").write_text(text)
    assert pending(project) == {"ingest", *fits}


def test_an_edit_hides_no_other_change(project):
    append(project / JOINT_ONLY, NEW_RUN)
    assert pending(project) == {"ingest", "fit_joint"}
    edit_config(project, lambda config: config["fits"]["pair"].update(title="Two polymorphs"))
    assert pending(project) == {"ingest", *FITS}


def test_removing_a_file_is_noticed(project):
    (project / JOINT_ONLY).unlink()
    assert pending(project) == {"ingest", "fit_joint"}


def test_a_fit_s_setting_reruns_that_fit_alone(project):
    edit_config(project, lambda config: config["fits"]["pair"].update(window={"T_max_K": 900}))
    assert pending(project) == {"fit_system"}


def test_a_default_error_reruns_the_fits(project):
    edit_config(project, lambda config: config["errors"]["bracket"].update(T_K=12))
    assert pending(project) == FITS


def test_deleted_results_are_rebuilt(project):
    shutil.rmtree(project / PAIR)
    assert pending(project) == {"fit_system"}
    (project / "results/dataset/parameters.csv").unlink()
    assert pending(project) == FITS


def test_results_of_unknown_origin_are_rebuilt(project):
    shutil.rmtree(project / ".snakemake")
    assert pending(project) == {"ingest", *FITS}


def test_a_change_of_code_reaches_only_the_stages_that_import_it(tmp_path):
    package = shutil.copytree(PROJECT / "src/lithotherm", tmp_path / "lithotherm")
    script = "from lithotherm.workflow.fingerprints import of_code as f\n"
    script += "print(f('workflow.jobs.ingest'), f('workflow.jobs.fit'))"

    def changed_by(file):
        def fingerprints():
            return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split()

        before = fingerprints()
        with (package / file).open("a") as source:
            source.write("\n")
        return [old != new for old, new in zip(before, fingerprints(), strict=True)]

    assert changed_by("models/pure/holland_powell/holland_powell.py") == [True, True]
    assert changed_by("retrieval/fit.py") == [False, True]
    assert changed_by("workflow/jobs/publish.py") == [False, False]
    assert changed_by("diagrams/batch.py") == [False, False]
