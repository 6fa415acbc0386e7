"""The project's own files, and the commands that copy and build it."""

import ast
import importlib.metadata
import re
import subprocess
import sys
import tomllib

import pytest
from click.testing import CliRunner
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from workflow.small_project import contents

from lithotherm.cli import main
from lithotherm.core.resources import PROJECT


@pytest.mark.parametrize(
    ("schema", "file"),
    [("github-workflows", ".github/workflows/build.yml"), ("citation-file-format", "CITATION.cff")],
)
def test_file_follows_its_schema(schema, file):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}"]
    result = subprocess.run([*command, PROJECT / file], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_lock_pins_every_dependency_and_holds_no_address():
    lines = (PROJECT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    for text in [*project["dependencies"], *project["optional-dependencies"]["test"]]:
        wanted = Requirement(text)
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_package_imports_only_what_it_declares():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    declared = {canonicalize_name(Requirement(text).name) for text in project["dependencies"]}
    owners = importlib.metadata.packages_distributions()
    for path in PROJECT.glob("src/**/*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text())))
        names = [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
        names += [n.module for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
        for module in {name.split(".")[0] for name in names} - sys.stdlib_module_names:
            if module != "lithotherm":
                assert declared & set(map(canonicalize_name, owners[module])), (path, module)


def test_every_rule_that_runs_a_command_states_its_log_and_resources():
    text = "\n".join(path.read_text() for path in PROJECT.glob("workflow/rules/*.smk"))
    rules = re.split(r"^\s*rule (?=\w+:)", text, flags=re.M)[1:]
    assert rules
    for rule in rules:
        assert not re.search(r"^\s+run:", rule, re.M), rule
        if "shell:" in rule:
            assert all(word in rule for word in ("log:", "threads:", "runtime=")), rule
            assert re.findall(r"\bmem\w*(?==)", rule) == ["mem_mb"], rule


def test_init_copies_the_workflow_and_its_data_and_overwrites_nothing(tmp_path):
    folder = tmp_path / "new project"
    assert CliRunner().invoke(main, ["init", str(folder)]).exit_code == 0
    for part in ("workflow/rules", "config", "raw_data/measurements/Al2SiO5"):
        assert contents(folder / part) == contents(PROJECT / part)
    (folder / "config.yaml").write_text("mine")
    again = CliRunner().invoke(main, ["init", str(folder)])
    assert again.exit_code == 2
    assert "exists already" in again.output
    assert (folder / "config.yaml").read_text() == "mine"


def test_build_runs_the_target_in_the_folder_and_shows_progress(project):
    command = [sys.executable, "-m", "lithotherm", "build", project, "--target", "verify"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "1 of 1 steps (100%) done" in result.stderr
    assert "agrees" in (project / "logs/verify.log").read_text()


def test_build_outside_a_project_says_how_to_make_one(tmp_path):
    result = CliRunner().invoke(main, ["build", str(tmp_path)])
    assert result.exit_code == 2
    assert "lithotherm init" in result.output
