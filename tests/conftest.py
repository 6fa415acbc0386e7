"""What all tests share. Only tests that need Chromium or Slurm may be skipped, and not in CI."""

import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["reading_fixtures", "uncertain_fixtures"]

# The same examples on every run, and no verdict that depends on the machine's load.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def chromium():
    """The path of the Chromium on PATH."""
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    return path or _missing("Chromium is not on PATH.")


@pytest.fixture(scope="session")
def slurm():
    """The private Slurm of .ci/with-slurm. Tests never submit to any other."""
    if not os.environ.get("LITHOTHERM_TEST_SLURM"):
        _missing("No test Slurm is running. As root: .ci/with-slurm make test")


def _missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(f"{reason} In CI, no test may be skipped.")
    pytest.skip(reason)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and not {"chromium", "slurm"} & set(item.fixturenames):
        report.outcome = "failed"
        report.longrepr = "Only tests that need Chromium or Slurm may be skipped or xfailed."
        vars(report).pop("wasxfail", None)
    return report
