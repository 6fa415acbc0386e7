import shutil

import pytest

from workflow import small_project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The small project, built on one core and published. Tests leave it as it is."""
    root = tmp_path_factory.mktemp("built")
    small_project.create(root)
    small_project.build(root, "all", "publish")
    return root


@pytest.fixture
def project(built, tmp_path):
    """A copy of the built project, for a test to change."""
    return shutil.copytree(built, tmp_path / "a project")
