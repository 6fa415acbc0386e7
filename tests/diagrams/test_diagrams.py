"""The frame of the diagrams, and the kinds for pure phases."""

from functools import cache

import matplotlib
import numpy as np
import pandas as pd
import pytest
import reported_project
from pydantic import TypeAdapter, ValidationError
from reported_project import AWKWARD, DECARBONATION, DIAGRAMS, ONE_SIDED

import lithotherm
from lithotherm.dataset import Dataset
from lithotherm.diagrams import kinds
from lithotherm.diagrams.base import Context
from lithotherm.diagrams.batch import draw_batch
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.settings import SECTION, batches

SILICA = {"kind": "stability", "composition": "SiO2", "P_GPa": [0, 5], "T_K": [600, 1200]}
specs = TypeAdapter(SECTION).validate_python


@pytest.fixture(scope="module")
def context(tmp_path_factory):
    joint = reported_project.fitted(tmp_path_factory.getbasetemp()) / "results/dataset"
    return Context(cache(lambda name: lithotherm.load(joint if name == "joint" else name)))


@pytest.fixture(autouse=True)
def in_style():
    with matplotlib.rc_context(style.RC):
        yield


def drawn(context, **entry):
    spec = specs({"it": entry})["it"]
    return kinds.drawer(spec.kind)(spec, context)


def legend(drawing):
    return [
        text.get_text()
        for axes in drawing.figure.axes
        if axes.get_legend()
        for text in axes.get_legend().get_texts()
    ]


def symbols_at(axes, T, P_GPa):
    marked = [line for line in axes.lines if line.get_marker() != "None"]
    return [line for line in marked if np.isclose(line.get_xydata(), (T, P_GPa)).all(1).any()]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "stabilty"}, 'Did you mean "stability"'),
        ({"colour": "red"}, "colour"),
        ({"T_K": [900, 600]}, "lower limit first"),
        ({"composition": "silica"}, "not a chemical formula"),
        ({"chapter": "../up"}, "chapter"),
    ],
)
def test_a_faulty_entry_is_refused(change, message):
    with pytest.raises(ValidationError, match=message):
        specs({"mine": SILICA | change})


def test_a_systems_figures_depend_on_that_system_alone():
    entries = {"a": SILICA | {"dataset": "silica"}, "c": SILICA}
    entries["b"] = SILICA | {"dataset": "hp2011", "chapter": "silica"}
    found = batches(specs(entries), ["joint", "silica"])
    assert found["silica"].folder == "systems/silica/figures"
    assert found["silica"].datasets == ["hp2011", "silica"]
    assert (found["diagrams"].folder, list(found["diagrams"].diagrams)) == (
        "diagrams/diagrams",
        ["c"],
    )


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (SILICA | {"phases": ["quarz"]}, 'Did you mean "quartz"'),
        (SILICA | {"phases": ["kyanite"]}, "not a pure phase of this chemical system"),
        (SILICA | {"composition": "AlSiO9"}, "cannot be made"),
        ({"kind": "reaction", "reaction": "kyanite = quartz"}, "does not balance"),
        ({"kind": "reaction", "reaction": "andalusite = corundum + quartz"}, "Give P_GPa and T_K"),
        (DIAGRAMS["errors"] | {"dataset": "hp2011"}, "no covariance"),
    ],
)
def test_a_diagram_that_cannot_be_drawn_is_named_and_nothing_is_written(
    context, tmp_path, entry, message
):
    with pytest.raises(lithotherm.InputError, match=f"diagrams.mine: .*{message}"):
        draw_batch(specs({"mine": entry}), context, tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_switching_a_phase_off_does_not_stop_the_diagrams_that_name_it(context, tmp_path):
    joint = context.load("joint")
    phases = joint.phase_set.subset(set(joint.phase_set.by_key) - {"andalusite"})
    off = pd.DataFrame({"phase": ["andalusite"], "reason": ["A trial."]})
    fit = Dataset(phases, joint.uncertainty, tables={"omitted": off, "residuals": joint.residuals})
    listed = DIAGRAMS["triple"] | {"phases": reported_project.AL2SIO5, "compare": None}
    diagrams = specs({"fields": listed, "errors": DIAGRAMS["errors"]})
    fields, errors = draw_batch(diagrams, Context(lambda _: fit), tmp_path / "out")["caption"]
    assert "Left out of the fit: andalusite." in fields
    assert errors.endswith("Not drawn, as the fit leaves out andalusite. A trial.")


def test_a_diagram_of_a_solution_that_lost_an_end_member_becomes_a_note(tmp_path):
    phases = lithotherm.load("fei1989").phase_set
    fit = Dataset(
        phases.subset(set(phases.by_key) - {"fayalite"}),
        metadata={"config": {"fit": {"phases_off": {"fayalite": "A trial."}}}},
    )
    entry = {"kind": "activity_curves", "solutions": ["olivine"], "at_GPa": 1, "at_K": 1000}
    (note,) = draw_batch(specs({"a": entry}), Context(lambda _: fit), tmp_path / "out")["caption"]
    assert note.endswith('"olivine" is not a known solution. Left out: fayalite.')


def without_andalusite(context, **cuts):
    joint = context.load("joint")
    phases = joint.phase_set.subset(set(joint.phase_set.by_key) - {"andalusite"})
    off = pd.DataFrame({"phase": ["andalusite"], "reason": ["A trial."]})
    tables = {"omitted": off, "residuals": joint.residuals.iloc[:0]}
    fit = Dataset(phases, joint.uncertainty, tables=tables, metadata={"config": {"fit": cuts}})
    return Context(lambda _: fit)


def test_a_diagram_that_lost_its_runs_to_a_dropped_study_becomes_a_note(context, tmp_path):
    fit = without_andalusite(context, drop_studies={"A lab": "It leaked."})
    diagrams = specs({"a": {"kind": "reaction", "reaction": "kyanite = sillimanite"}})
    (note,) = draw_batch(diagrams, fit, tmp_path / "out")["caption"]
    assert note.startswith("Not drawn")
    assert note.endswith("Left out: A lab.")


def test_a_misspelt_phase_is_not_excused_by_one_that_is_left_out(context, tmp_path):
    diagrams = specs({"a": SILICA | {"phases": ["quarz"]}})
    with pytest.raises(lithotherm.InputError, match='Did you mean "quartz"'):
        draw_batch(diagrams, without_andalusite(context), tmp_path / "out")


@pytest.mark.parametrize("key", ["a column", "andalusite"])
def test_a_programming_error_is_not_turned_into_a_note(context, tmp_path, monkeypatch, key):
    monkeypatch.setattr(kinds, "drawer", lambda _: lambda *_: {}[key])
    fit = without_andalusite(context, phases_off={"andalusite": "A trial."})
    with pytest.raises(KeyError, match=key):
        draw_batch(specs({"a": SILICA}), fit, tmp_path / "out")


def test_files_are_the_same_each_time_and_stay_in_their_folder(context, tmp_path):
    diagrams = specs({"../x": DIAGRAMS["errors"] | {"formats": ["pdf", "svg"]}})
    for folder in ("one", "two"):
        draw_batch(diagrams, context, tmp_path / folder)
    assert {path.name for path in tmp_path.iterdir()} == {"one", "two"}
    one, two = ({p.name: p.read_bytes() for p in f.iterdir()} for f in tmp_path.iterdir())
    assert one == two
    assert {name.rsplit(".")[-1] for name in one} == {"png", "pdf", "svg", "csv", "parquet"}


def test_a_reaction_plot_shows_which_side_grew_and_what_was_not_trusted(context):
    drawing = drawn(context, kind="reaction", reaction="kyanite = sillimanite")
    (axes,) = drawing.figure.axes
    expected = {"joint fit", "95 % band", "hp2011", "outlier, down-weighted", "pool: Lab A; Lab B"}
    assert expected <= set(legend(drawing))
    (turned,) = symbols_at(axes, 1000, 1.2)  # kyanite grew, written on the right
    assert turned.get_markerfacecolor() == "white"
    wrong, _ring = symbols_at(axes, 1000, 1.3)
    assert wrong.get_markerfacecolor() in style.COLOURS
    (excluded,) = symbols_at(axes, 1000, 0.5)
    assert excluded.get_color() not in style.COLOURS
    places = {text.get_text(): text.xy for text in axes.texts}
    reaction = context.load("joint").reaction("kyanite = sillimanite")
    assert reaction.gibbs(places["kyanite"][1] * 1e9, places["kyanite"][0]) > 0


def test_the_band_reaches_two_errors_from_the_curve(context):
    text = "kyanite = sillimanite"
    (band,) = drawn(context, kind="reaction", reaction=text).figure.axes[0].patches
    T, P = band.get_path().vertices.T
    reaction = context.load("joint").reaction(text)
    z = reaction.gibbs(P * 1e9, T) / reaction.gibbs_error(P * 1e9, T)
    assert np.median(abs(z)) == pytest.approx(1.96, abs=0.03)


def test_study_names_stay_text_in_a_legend(context):
    drawing = drawn(context, kind="reaction", reaction="kyanite = andalusite")
    drawing.figure.canvas.draw()  # mathtext would raise on one of these names
    assert set(AWKWARD) <= set(legend(drawing))


def test_runs_in_a_mixed_fluid_are_drawn_against_its_composition(context):
    (axes,) = drawn(context, kind="reaction", reaction=DECARBONATION).figure.axes
    assert "CO₂" in axes.get_xlabel()
    assert axes.get_title("left") == "0.2 GPa"


def test_a_reaction_that_the_data_do_not_fix_gets_no_curve(context):
    drawing = drawn(context, kind="reaction", reaction=ONE_SIDED)
    assert "joint fit" not in legend(drawing)
    assert not drawing.figure.axes[0].patches
    assert "the measurements do not fix it" in drawing.caption


def test_a_reaction_needs_no_runs_if_its_frame_is_given(context):
    entry = {"dataset": "hp2011", "reaction": "magnesite = periclase + CO2", "T_K": [600, 1300]}
    assert legend(drawn(context, kind="reaction", at_GPa=0.1, **entry)) == ["hp2011"]


def test_a_stability_diagram_labels_its_fields_and_reports_the_triple_point(context):
    drawing = drawn(context, **DIAGRAMS["triple"])
    labels = {text.get_text() for text in drawing.figure.axes[0].texts}
    assert labels == set(reported_project.AL2SIO5)
    assert "its 95 % ellipse" in legend(drawing)
    assert "Left out as undetermined: corundum" in drawing.caption
    ours, truth = (table.iloc[0] for table in drawing.tables.values())
    assert abs(ours["T_K"] - truth["T_K"]) < 2 * ours["T_err_K"]


def test_the_error_of_a_reaction_is_far_below_those_of_its_phases(context):
    (table,) = drawn(context, **DIAGRAMS["errors"]).tables.values()
    assert (table["reaction_J"] < table[["kyanite_J", "andalusite_J"]].min(axis=1) / 10).all()


def test_a_grid_writes_each_reaction_with_its_hot_side_on_the_right(context):
    entry = {"components": ["MgO", "H2O"], "P_GPa": [0, 1], "T_K": [500, 1200], "dataset": "hp2011"}
    table = drawn(context, kind="grid", **entry).tables["Reactions"]
    left, right = table["reaction"].item().split(" = ")
    assert (left, set(right.split(" + "))) == ("brucite", {"periclase", "H2O"})
    assert pd.notna(table["T_max_K"].item())
