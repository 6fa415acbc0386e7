"""The Slurm profile, on the real single-node Slurm that .ci/with-slurm starts."""

import shutil
import subprocess

from workflow.small_project import PAIR, contents, run

PROFILE = ("--profile", "workflow/profiles/slurm")


def test_slurm_gives_the_bytes_of_a_local_run(slurm, built, tmp_path):
    project = shutil.copytree(built, tmp_path / "project")
    shutil.rmtree(project / "results")
    result = run(project, *PROFILE, cores=None)
    assert result.status == 0, result.output
    for folder in ("results/dataset", PAIR):
        assert contents(project / folder) == contents(built / folder)
    finished = subprocess.check_output(["squeue", "--states=COMPLETED", "--format=%Z"], text=True)
    assert finished.splitlines().count(str(project)) == 2  # ingest and fit_joint are one group


def test_a_job_that_fails_on_slurm_names_its_log(slurm, built, tmp_path):
    project = shutil.copytree(built, tmp_path / "project")
    (project / "results/measurements.parquet").write_text("damaged")
    failed = run(project, "--forcerun", "fit_joint", *PROFILE, cores=None)
    assert failed.status != 0
    assert "logs/fit_joint.log" in failed.output
    assert "Parquet" in (project / "logs/fit_joint.log").read_text()
    assert contents(project / "results/dataset") == contents(built / "results/dataset")
