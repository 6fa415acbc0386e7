"""The manual's examples run, its links resolve, and the code has the layers that it describes."""

import ast
import re

import pytest

from lithotherm.core.resources import PROJECT

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]


def examples(page):
    return re.findall(r"```python\n(.*?)```", (PROJECT / page).read_text("utf-8"), re.S)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/equilibrium.md", "docs/aqueous.md"]
)
def test_python_examples_run(page):
    names = {}
    for example in examples(page):
        exec(example, names)
    assert "lithotherm" in names


def test_the_example_model_has_the_classical_heat_capacity():
    names = {}
    exec(examples("docs/extending.md")[0], names)
    parameters = {"U0": 0, "theta": 300, "V0": 1e-5, "atoms": 2}
    assert names["MODEL"].heat_capacity(1e5, 1e4, parameters) == pytest.approx(6 * 8.3145, rel=1e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_links_resolve(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_imports_point_one_way():
    listed = re.search(r"core < io.*?cli", (PROJECT / "docs/extending.md").read_text(), re.S)
    layers = {name.strip(): rank for rank, name in enumerate(listed[0].split("<"))}
    package = PROJECT / "src/lithotherm"
    for path in package.rglob("*.py"):
        if path.parent == package and path.stem in ("__init__", "__main__", "_aliases", "stages"):
            continue
        own = layers[path.relative_to(package).parts[0]]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("lithotherm"):
                used = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                assert all(layers.get(name, 0) <= own for name in used), (path, used)
