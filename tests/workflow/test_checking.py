"""A whole project is checked before any job: config, phase files, studies and exclusions."""

import math
import subprocess
import sys

import pytest

from lithotherm import InputError
from lithotherm.measurements.studies import read_studies
from lithotherm.phases.reading import read_phases
from lithotherm.workflow.checking import check_project
from lithotherm.workflow.config import load_config

COLUMNS = "phase,model,formula,H0,S0,V0 [cm3/mol],cp_a,cp_b,cp_c,cp_d,alpha0,K0 [GPa],K0_prime"
VALUES = "holland_powell,Al2SiO5,fit,90,45,280,0,0,0,2e-5,150,4"  # made up
PHASES = f"{COLUMNS}\nkyanite,{VALUES}\nsillimanite,{VALUES}\n"
CONFIG = "include: [config/*.yaml]\nfits:\n  joint:\n    phase_files: [raw_data/phases]\n"
RUNS = "study,reaction,P_kbar,T_C,grew\nA,ky = sil,9,700,left\nB; C,ky = sil,6,700,right\n"
RULES = "study,kind,subject,file,reason\n"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Write a small project, with some files replaced or added, and check it."""
    monkeypatch.chdir(tmp_path)

    def check(changes=None):
        files = {
            "config.yaml": CONFIG,
            "raw_data/phases/minerals.csv": PHASES,
            "raw_data/measurements/a/runs.csv": RUNS,
        }
        for name, text in (files | (changes or {})).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        return check_project(load_config(), tmp_path)

    return check


def faults_of(project, changes):
    with pytest.raises(InputError) as caught:
        project(changes)
    return caught.value.faults


def test_a_run_repeated_in_another_file_is_excluded(project):
    table = project({"raw_data/measurements/b.csv": RUNS.replace("B; C", "D")})
    assert table["file"][0] == "raw_data/measurements/a/runs.csv"
    assert (table["exclude"] != "").tolist() == [False, False, True, False]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("c,,,", ["", "why"]),
        ("A,bracket,,", ["why", ""]),
        (",,2 sil = 2 ky,", ["why", "why"]),
        (",,,a/runs.csv", ["why", "why"]),
    ],
)
def test_a_rule_excludes_the_rows_that_it_matches(project, rule, expected):
    assert (
        project({"raw_data/exclusions.csv": f"{RULES}{rule},why"})["exclude"].tolist() == expected
    )


@pytest.mark.parametrize("rule", ["Nobody,,,,why", "A,brackets,,,why", ",,,,why", "A,,,,"])
def test_a_rule_that_is_idle_boundless_or_without_reason_is_refused(project, rule):
    [fault] = faults_of(project, {"raw_data/exclusions.csv": RULES + rule})
    assert (fault.file, fault.line) == ("raw_data/exclusions.csv", 2)


def test_citations_are_joined_from_all_study_files(project):
    project(
        {"raw_data/studies.csv": "Study;DOI\nA;10.1/a", "raw_data/studies/x.csv": "study,note\nA,n"}
    )
    assert read_studies()[["study", "doi", "note"]].values.tolist() == [["A", "10.1/a", "n"]]


@pytest.mark.parametrize(
    ("setting", "key", "cause"),
    [
        ("phases_off: [kyanite]", "phases_off", "holds a list, but must be a mapping"),
        ("drop_study: {A: why}", "drop_study", 'Did you mean "drop_studies"?'),
        ("window: {T_min: 300}", "window.T_min", 'Did you mean "T_min_K"?'),
        ("window: {T_min_K: 300 K}", "window.T_min_K", "must be a number"),
        ("phase_files: [raw_data/phases]", "phase_files", "given twice"),
        ("phases: [kyanit]", "phases", 'Did you mean "kyanite"?'),
        ("parameters: {kyanite: {S00: {free: true}}}", "parameters.kyanite.S00", '"S0"?'),
        ("parameters: {kyanite: {H0: {fix: true}}}", "parameters.kyanite.H0", "no value"),
        ("parameters: {kyanite: {S0: {prior: 1}}}", "parameters.kyanite.S0", "needs its error"),
        ("free: [enthalpie]", "free", 'Did you mean "enthalpy"?'),
        ("kinds: [brackets]", "kinds", 'Did you mean "bracket"?'),
        ("drop_studies: {Z: why}", "drop_studies.Z", "not a study"),
        ("method: statistics", "method", 'Did you mean "statistical"?'),
        ("compare: nothing", "compare", "not a printed set"),
    ],
)
def test_a_wrong_setting_names_file_line_and_key(project, setting, key, cause):
    [fault] = faults_of(project, {"config.yaml": f"{CONFIG}    {setting}\n"})
    assert (fault.file, fault.line) == ("config.yaml", 5)
    assert fault.column.endswith(f"fits.joint.{key}")
    assert cause in fault.message


@pytest.mark.parametrize(
    ("fit", "cause"),
    [
        ("mine: {phase_files: [raw_data/measurements]}", "a/runs.csv: This is not a phase file"),
        ("mine: {phase_files: [nowhere]}", "neither a file nor a folder"),
        ("mine: {title: x}", 'needs the key "phase_files"'),
        ("../up: {phase_files: [raw_data/phases]}", "folder"),
        ("joint: {phase_files: [other]}", "Line 4 of config.yaml already gives"),
        ("mine: {phase_files: a: b}", "not valid YAML"),
    ],
)
def test_a_fault_in_an_included_file_is_laid_there(project, fit, cause):
    [fault] = faults_of(project, {"config/mine.yaml": f"fits:\n  {fit}\n"})
    assert (fault.file, fault.line) == ("config/mine.yaml", 2)
    assert cause in fault.message


def test_faults_of_the_config_and_of_the_tables_come_together(project):
    changes = {
        "config.yaml": CONFIG + "    free: [colour]",
        "raw_data/measurements/b.csv": RUNS.replace("9", "nine"),
        "raw_data/studies.csv": "study,colour\nA,red",
    }
    assert [fault.file for fault in faults_of(project, changes)] == list(changes)


@pytest.mark.parametrize(
    "text",
    [
        "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)),
        "a: &a {b: *a}",
        "a: " + "[" * 50_000,
        "#" * 1_000_001,
    ],
    ids=["aliases", "cycle", "nesting", "size"],
)
def test_a_config_past_the_limits_is_refused(project, text):
    [fault] = faults_of(project, {"config.yaml": text})
    assert "limit" in fault.message


def test_loading_the_config_needs_no_pandas():
    code = "import sys, lithotherm.workflow.config; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("columns", "row", "column", "cause"),
    [
        (",landau_Tc,landau_S,landau_V", f"x,{VALUES},847,,1e-6", "landau_S", ""),
        (",alphaO", f"x,{VALUES},1", "alphaO", 'Did you mean "alpha0"?'),
        ("", f"x,{VALUES}".replace(",90,", ",,"), "S0", "needs it"),
        ("", f"x,{VALUES}".replace(",150,", ",-150,"), "K0 [GPa]", "limits"),
        ("", f"x,{VALUES}".replace("powell", "powel"), "model", "Did you mean"),
        ("", f"x,{VALUES}".replace("Al2", "Xx2"), "formula", "not a chemical formula"),
        ("", f"Kyanite,{VALUES}", "phase", "already in this folder"),
        (",components", "mix,margules" + "," * 12 + "kyanite; sili", "components", "known phase"),
    ],
)
def test_a_wrong_phase_is_refused_on_loading(project, columns, row, column, cause):
    [fault] = faults_of(project, {"raw_data/phases/more.csv": f"{COLUMNS}{columns}\n{row}"})
    assert (fault.file, fault.line, fault.column) == ("raw_data/phases/more.csv", 2, column)
    assert cause in fault.message


def test_a_later_folder_replaces_a_phase_even_within_an_earlier_solution(project):
    project(
        {
            "raw_data/phases/a_mix.csv": "phase,model,components\nmix,margules,ky; sillimanite",
            "later/own.csv": f"{COLUMNS},S0 source\nkyanite,{VALUES.replace(',90,', ',83,')},Us",
        }
    )
    phases = read_phases(["raw_data/phases", "later"])
    kyanite = phases.solution("mix").ends[0]
    assert (kyanite.values["S0"], kyanite.sources) == (83, {"S0": "Us"})
    assert kyanite.values["K0"] == 150e9
    assert math.isnan(kyanite.values["H0"])
