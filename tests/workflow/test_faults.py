"""No failure costs a result, and each names its cause."""

import fcntl
import itertools
import os
import random
import shutil
import signal
import subprocess
import sys
import time

from workflow.small_project import JOINT_ONLY, NEW_RUN, append, build, contents, run

from workflow import small_project

DATASET, PUBLISHED = "results/dataset", "results/published"
JOBS_LOCK = ".snakemake/lithotherm/jobs.lock"


def assert_untouched(project, built):
    for folder in (DATASET, PUBLISHED):
        assert contents(project / folder) == contents(built / folder)


def wait_for_jobs(project):
    with (project / JOBS_LOCK).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)


def test_twenty_kills_lose_nothing_and_the_rerun_gives_the_same_numbers(project, built, tmp_path):
    texts = [(project / JOINT_ONLY).read_text() + extra for extra in ("", NEW_RUN)]
    undisturbed = shutil.copytree(project, tmp_path / "undisturbed")
    (undisturbed / JOINT_ONLY).write_text(texts[1])
    began = time.monotonic()
    build(undisturbed, "publish")
    duration = time.monotonic() - began  # spreads the kills over a run; no assertion rests on it
    whole = [contents(root / DATASET) for root in (built, undisturbed)]
    assert whole[0] != whole[1]

    chance, edits, kills = random.Random(8), itertools.cycle(texts), 0
    while kills < 20:
        (project / JOINT_ONLY).write_text(next(edits))
        moment = chance.uniform(0, duration)
        process = small_project.start(project, "publish")
        process.join(moment)
        assert process.exitcode in (None, 0), (project / "console.txt").read_text()
        if process.is_alive():
            kills += 1
        else:  # the machine has become less busy
            duration = moment
        small_project.kill(process)
        wait_for_jobs(project)
        assert contents(project / DATASET) in whole
        assert contents(project / PUBLISHED) in whole

    (project / JOINT_ONLY).write_text(texts[1])
    build(project, "all", "publish")
    assert contents(project / DATASET) == contents(project / PUBLISHED) == whole[1]
    assert not list(project.glob("results/**/.*.part*"))


def test_a_folder_is_whole_whenever_its_writer_is_killed(tmp_path):
    script = """
import itertools, sys
from lithotherm.io.files import atomic_folder
for turn in itertools.count():
    with atomic_folder("folder") as draft:
        for name in "abc":
            (draft / name).write_text(str(turn))
    if not turn:
        print(flush=True)
"""
    chance = random.Random(8)
    for _ in range(20):
        command = [sys.executable, "-c", script]
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as writer:
            writer.stdout.readline()
            time.sleep(chance.uniform(0, 0.02))
            writer.send_signal(signal.SIGKILL)
        found = contents(tmp_path / "folder")
        assert found == dict.fromkeys("abc", found["a"])


def test_a_folder_caught_between_two_renames_is_put_back(project, built):
    (project / PUBLISHED).rename(project / "results/.published.old")
    assert build(project) == set()
    assert_untouched(project, built)


def test_a_full_disk_leaves_the_last_results_and_a_log_with_the_cause(project, built):
    largest = max(map(len, contents(built / DATASET).values()))
    failed = run(project, "publish", "--forcerun", "fit_joint", max_file_size=largest - 1)
    assert failed.status != 0
    assert "logs/fit_joint.log" in failed.output
    assert "File too large" in (project / "logs/fit_joint.log").read_text()
    assert_untouched(project, built)
    assert not list(project.glob("results/**/.*.part*"))


def test_an_error_in_a_job_leaves_the_last_results_and_names_its_log(project, built):
    (project / "results/measurements.parquet").write_text("damaged")
    failed = run(project, "publish", "--forcerun", "fit_joint")
    assert failed.status != 0
    assert "logs/fit_joint.log" in failed.output
    assert "Parquet" in (project / "logs/fit_joint.log").read_text()
    assert_untouched(project, built)


def test_a_misspelt_key_stops_the_run_before_any_job(project):
    append(project / "config.yaml", "fitts: {}\n")
    failed = run(project)
    assert failed.status != 0
    assert "config.yaml" in failed.output
    assert "fitts" in failed.output
    assert "Traceback" not in failed.output
    assert "Job stats" not in failed.output


def test_a_bad_row_stops_the_run_before_any_job(project, built):
    append(project / JOINT_ONLY, NEW_RUN.replace("kyanite", "kyanit"))
    failed = run(project)
    assert failed.status != 0
    for text in (failed.output, (project / "logs/input.log").read_text()):
        assert JOINT_ONLY in text
        assert 'Did you mean "kyanite"' in text
    assert "Traceback" not in failed.output
    assert contents(project / "results/.done/systems") == contents(built / "results/.done/systems")


def test_settings_on_the_command_line_are_refused_rather_than_ignored(project):
    failed = run(project, "--config", "fits=none")
    assert failed.status != 0
    assert "Edit config.yaml" in failed.output


def test_a_second_run_in_one_folder_is_refused(project):
    lock = os.open(project / ".snakemake/lithotherm/run.lock", os.O_RDWR)
    fcntl.flock(lock, fcntl.LOCK_EX)
    failed = run(project)
    os.close(lock)
    assert failed.status != 0
    assert "Another build is running" in failed.output


def test_a_run_waits_for_a_job_that_outlived_the_last_one(project):
    console = project / "console.txt"
    with (project / JOBS_LOCK).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)
        process = small_project.start(project)
        while "Waiting for the jobs" not in console.read_text():
            assert process.is_alive(), console.read_text()
            time.sleep(0.05)
    process.join()
    assert process.exitcode == 0
