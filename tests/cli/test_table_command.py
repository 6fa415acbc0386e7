"""`lithotherm table`."""

import io

import pandas as pd
import pytest
from click.testing import CliRunner
from PIL import Image

from lithotherm.cli import main

KYANITE = "table kyanite --dataset melekhova2002"


def run(words, *more):
    return CliRunner().invoke(main, [*words.split(), *map(str, more)])


def table_of(words):
    return pd.read_csv(io.StringIO(run(f"{words} --csv").stdout))


def test_text_shows_a_row_of_melekhovas_table_3():
    cells = run(f"{KYANITE} -T 50K").stdout.splitlines()[-1].split()
    assert cells[1:9] == ["50", "44.048", "0.45", "196.1", "196.1", "3.104", "3.104", "0.837"]


def test_lists_and_steps_give_every_pair_of_conditions():
    table = table_of(f"{KYANITE} -T 298.15K,100C:300C:100C -P 1bar,1GPa")
    assert table["T_K"].tolist() == pytest.approx([298.15, 373.15, 473.15, 573.15] * 2)
    assert table["P_GPa"].tolist() == [1e-4] * 4 + [1] * 4


def test_rows_outside_the_range_are_flagged():
    assert table_of(f"{KYANITE} -T 2000K,2100K")["flag"].fillna("").tolist() == ["", "extrapolated"]
    assert "1 of 2 rows lie outside" in run(f"{KYANITE} -T 2000K,2100K").stderr


def test_only_a_phase_that_orders_has_an_order_parameter():
    order = table_of("table quartz --dataset hp2011 -T 298.15K,900K")["order"]
    assert order.tolist() == pytest.approx([(1 - 298.15 / 847) ** 0.25, 0])
    assert "order" not in table_of("table forsterite --dataset hp2011")


@pytest.mark.parametrize(
    "subject",
    [
        "H2O --dataset hp2011",
        "corundum --dataset helgeson1978",
        "forsterite --dataset fei1989",
        "quartz --dataset scanlon1988",
        "quartz --dataset gerya1998",
    ],
)
def test_any_printed_set_gives_a_table_in_which_entropy_rises(subject):
    entropy = table_of(f"table {subject} -T 500K:1100K:200K")["S_J_per_mol_K"]
    assert (entropy.diff()[1:] > 0).all()


def test_a_plot_is_drawn_on_request(tmp_path):
    assert run(f"{KYANITE} -P 0GPa:5GPa:1GPa -T 500K --plot", tmp_path / "k.png").exit_code == 0
    assert Image.open(tmp_path / "k.png").width > 1000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("table kyanit --dataset melekhova2002", '"kyanite"'),
        ("table fluid --dataset hp2011", "is a solution"),
        (f"{KYANITE} -T 500", "not a temperature"),
        (f"{KYANITE} -T 0K", "above 0 K"),
        (f"{KYANITE} -P -1bar", "above zero"),
        (f"{KYANITE} -T 300K:900K", "FROM:TO:STEP"),
        (f"{KYANITE} -T 300K:900K:0K", "step above zero"),
        (f"{KYANITE} -T 1K:2000K:1K -P 0GPa:9GPa:1MPa", "the most is"),
        (f"{KYANITE} --plot k.doc", ".png"),
        (f"{KYANITE} -T 500K --plot k.png", "needs a span"),
    ],
)
def test_bad_input_is_explained(words, message):
    result = run(words)
    assert result.exit_code == 2
    assert message in result.stderr
