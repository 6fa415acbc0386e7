"""The report of a small project, as files and in Chromium with no network."""

import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import pandas as pd
import pytest
import reported_project
from reported_project import AWKWARD, POOL, run_stage

import lithotherm
from lithotherm.report import numbers, tables
from lithotherm.workflow.jobs import diagrams, report


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = reported_project.fitted(tmp_path_factory.getbasetemp())
    for chapter in ("reactions", "diagrams", "my_own", "pair"):
        run_stage(diagrams.command, root, chapter)
    run_stage(report.command, root)
    return root


@pytest.fixture(scope="module")
def site(root, tmp_path_factory):
    """The report alone, moved away from the results."""
    return shutil.copytree(root / "results/report", tmp_path_factory.mktemp("moved") / "report")


@pytest.fixture(scope="module")
def tab(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_context(offline=True).new_page()
        browser.close()


@pytest.fixture
def page(tab, site):
    """A tab on the front page. Any error, or any request for more than the site, fails the test."""
    problems = []
    listeners = {
        "pageerror": lambda error: problems.append(error),
        "console": lambda message: problems.append(message.text),
        "requestfailed": lambda r: "ABORTED" in r.failure or problems.append(r.url),
        "request": lambda r: r.url.startswith(site.as_uri()) or problems.append(r.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto((site / "index.html").as_uri())
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not problems


def click(page, text):
    page.get_by_role("link", name=text, exact=True).first.click()
    page.wait_for_load_state()


def row_of(page, text):
    return page.locator("tbody tr", has_text=text).first.inner_text()


class Addresses(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.base, self.found, self.ids = path.as_uri(), set(), set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.ids.add(given.get("id"))
        if address := given.get("href") or given.get("src"):
            if tag == "base":
                self.base = urljoin(self.base, address)
            else:
                self.found.add(urljoin(self.base, address))


def broken_links(site):
    pages = {path: Addresses(path) for path in site.rglob("*.html")}
    broken, reached = [], set()
    for address in set().union(*(page.found for page in pages.values())):
        parts = urlsplit(address)
        reached.add(path := Path(unquote(parts.path)))
        if address.startswith(("https://doi.org/", "data:")):
            continue
        inside = parts.scheme == "file" and path.is_file() and path.is_relative_to(site)
        if not inside or (parts.fragment and parts.fragment not in pages[path].ids):
            broken.append(address)
    return broken + [f"nothing links to {path}" for path in set(pages) - reached]


def test_every_link_resolves_within_the_site_and_every_page_is_linked(site):
    assert broken_links(site) == []


def test_a_report_is_written_when_only_the_dataset_has_been_built(root, tmp_path):
    shutil.copytree(root / "results/dataset", tmp_path / "results/dataset")
    shutil.copy(root / "config.yaml", tmp_path)
    run_stage(report.command, tmp_path)
    assert broken_links(tmp_path / "results/report") == []
    assert not (tmp_path / "results/report/systems.html").exists()


def test_every_table_says_that_it_is_rounded_and_links_to_its_file(site):
    for path in site.rglob("*.html"):
        html = path.read_text("utf-8")
        assert html.count("<table") == html.count('Numbers are rounded. <a href="files/'), path


def test_the_full_table_of_phases_keeps_every_digit(root, site):
    table = pd.read_csv(site / "files/tables/phases.csv", index_col="phase")
    enthalpy = lithotherm.load(root / "results/dataset")["andalusite"].enthalpy(1e5, 298.15)
    assert table.loc["andalusite", "H_kJ_per_mol"] == pytest.approx(enthalpy / 1e3, rel=1e-14)


def test_no_study_name_reads_as_a_formula_in_a_table_to_download(site):
    studies = pd.read_csv(site / "files/tables/studies.csv")["study"].tolist()
    assert "'=1+1" in studies
    assert "=1+1" not in studies


def test_one_reaction_written_two_ways_has_one_page_and_one_figure(root, site):
    index = pd.read_parquet(root / "results/diagrams/reactions/index.parquet")
    assert len(index) == len(list((site / "reactions").iterdir())) == 6


def test_the_summary_gives_the_scores_and_accounts_for_every_row(page, root):
    rows = lithotherm.load(root / "results/dataset").residuals
    runs = rows[rows["used"] & (rows["kind"] == "bracket")]
    text = page.locator("main").inner_text()
    for column in ("z", "compared_z"):
        assert f"{100 * (runs[column] <= 0).mean():.1f} %" in page.locator(".lead").inner_text()
    assert "in-sample" in text
    assert f"{len(rows)} read, less 2 excluded" in text
    assert "The invariant point is at" in text
    page.locator("figure img").scroll_into_view_if_needed()
    page.wait_for_function("() => document.querySelector('figure img').naturalWidth > 0")


def test_phases_can_be_searched_by_name_or_formula_and_sorted(page):
    click(page, "Phases")
    names = page.locator("tbody tr:visible td:first-child")
    page.get_by_role("searchbox").fill("KYAN")
    assert names.all_inner_texts() == ["kyanite"]
    page.get_by_role("searchbox").fill("al2sio5")
    assert names.all_inner_texts() == ["andalusite", "kyanite", "sillimanite"]
    page.get_by_text("S (J/(mol K))").click()
    assert names.all_inner_texts() == ["kyanite", "andalusite", "sillimanite"]


def test_two_clicks_lead_from_an_enthalpy_to_the_line_that_holds_it(page):
    click(page, "Phases")
    click(page, "andalusite")
    page.locator("tr", has_text="H0").get_by_role("link", name="Calorimeter").click()
    page.wait_for_load_state()
    assert "enthalpies.csv, line 2" in row_of(page, "kyanite")


def test_one_click_leads_from_a_score_to_its_runs(page):
    click(page, "bracket")
    assert "runs.csv, line" in row_of(page, "Turned")
    assert "Table 1" in row_of(page, "Turned")


def test_an_undetermined_enthalpy_is_given_no_number(page):
    click(page, "Phases")
    assert row_of(page, "corundum").split("\t")[2] == "undetermined"
    click(page, "corundum")
    assert row_of(page, "H0").split("\t")[1] == "undetermined"


@pytest.mark.parametrize("study", AWKWARD[:4])
def test_an_awkward_study_name_stays_text(page, study):
    click(page, "Studies")
    click(page, study)
    assert page.locator("h1").inner_text() == study
    assert page.evaluate("window.injected") is None
    assert page.locator("script").count() == 1
    assert page.locator("a[href^=javascript]").count() == 0


def test_a_pool_is_named_as_one_and_its_runs_stand_with_each_member(page):
    click(page, "Studies")
    assert row_of(page, POOL).startswith("pool")
    click(page, "Lab B")
    assert page.locator("tbody tr", has_text=POOL).count() == 4


def test_outliers_exclusions_and_absent_minerals_are_listed_with_reasons(page):
    click(page, "Outliers")
    assert "weight" in row_of(page, "Wrong")
    click(page, "Exclusions")
    assert "The capsule <b>leaked</b>." in row_of(page, "Leaky")
    click(page, "Absent minerals")
    assert page.locator("tbody tr").all_inner_texts() == ["anatase\tTiO2\tNo brackets"]


def test_a_system_has_a_chapter_with_its_figures_beside_the_printed_set(page):
    click(page, "Systems")
    click(page, "Two phases")
    assert "for the printed parameters" in page.locator(".lead").inner_text()
    assert page.locator("figure img").count() == 1
    assert "−2588670" in row_of(page, "H0")  # andalusite in ds62
    assert "adopted values: kyanite" in page.locator("main").inner_text()


def test_a_users_own_chapter_gets_a_page(page):
    click(page, "My own")
    assert AWKWARD[0] in page.locator("figcaption").inner_text()


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-2593771.3, 797.0, "−2593770 ± 800"),
        (82.8134, 0.351, "82.81 ± 0.35"),
        (2.8512e-5, 1.23e-7, "(2.851 ± 0.012)e−5"),
        (-0.001, 3.0, "0.0 ± 3.0"),
        (4.05, float("nan"), "4.05"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert numbers.with_error(value, error) == text


def test_a_heading_gives_its_unit():
    assert tables.heading("S_err_J_per_mol_K") == "S error (J/(mol K))"
    assert tables.heading("rms_z") == "rms z"
