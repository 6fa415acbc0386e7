"""`lithotherm equilibrate`."""

import json

import pytest
from click.testing import CliRunner
from rocks import load

from lithotherm.cli import main
from lithotherm.core.constants import GPA

FO88 = {"MgO": 1.76, "FeO": 0.24, "SiO2": 1}
SHALE = {"SiO2": 64, "Al2O3": 20, "FeO": 7, "MgO": 2.5, "K2O": 4, "Na2O": 1.5, "CaO": 0.7}
ROCK = " ".join(f"{name}={n}" for name, n in SHALE.items()) + " --basis wt --dataset white2014"


def run(words):
    return CliRunner().invoke(main, ["equilibrate", "--dataset", "fei1989", *words.split()])


def test_the_command_prints_the_assemblage_as_text_or_json():
    words = "MgO=1.76 FeO=0.24 SiO2 -P 140kbar -T 1526.85C"
    text = run(words)
    assert text.exit_code == 0
    assert "14 GPa, 1800 K" in text.output
    assert "wadsleyite" in text.output
    printed = json.loads(run(f"{words} --json").stdout)
    assert printed["amounts"] == pytest.approx(
        load("fei1989").equilibrate(FO88, 14 * GPA, 1800).amounts
    )
    assert printed["chemical_potentials"]["O"] is None


@pytest.mark.parametrize(
    "words",
    [
        "MgO=x -P 1GPa -T 900K",
        "MgO -P 1 -T 900K",
        "U -P 1GPa -T 9K",
        "MgO -P 1GPa:2GPa -T 900K",
        "MgO -P 1GPa -T 900K --activity H2O=wet",
        "MgO -P 1GPa -T 900K --buffer air",
    ],
)
def test_the_command_exits_with_2_on_bad_input(words):
    assert run(words).exit_code == 2


def test_a_rock_is_printed_with_its_modes_under_a_petrologist_s_names():
    words = f"{ROCK} -P 6kbar -T 600C --activity H2O=0.9 --buffer QFM+1"
    options = {"basis": "wt", "activities": {"H2O": 0.9}, "buffer": "QFM+1"}
    expected = load("white2014").equilibrate(SHALE, 0.6 * GPA, 873.15, **options)
    lines = [" ".join(line.split()) for line in run(words).stdout.splitlines()]
    assert f"plagioclase (feldspar) {100 * expected.modes['feldspar']:.2f}" in lines
    assert json.loads(run(f"{words} --json").stdout)["modes"] == pytest.approx(expected.modes)


def test_lists_of_pressure_and_temperature_give_a_line_for_each_point():
    words = f"{ROCK} -P 4kbar,8kbar -T 500C:700C:100C --excess H2O"
    lines = run(words).stdout.splitlines()
    printed = json.loads(run(f"{words} --json").stdout)
    assert [line.split(":")[0] for line in lines] == [
        f"{P} GPa, {T}.15 K" for P in (0.4, 0.8) for T in (773, 873, 973)
    ]
    assert "chlorite" in lines[0]
    assert "K-feldspar" in lines[2]
    assert [one["T"] for one in printed] == pytest.approx([773.15, 873.15, 973.15] * 2)
