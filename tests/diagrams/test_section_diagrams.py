"""The kinds of diagram that minimise G, drawn from Fei's set and the project's runs."""

import matplotlib
import pytest
from matplotlib.patches import PathPatch
from pydantic import TypeAdapter, ValidationError

from lithotherm import InputError
from lithotherm.core.resources import PROJECT
from lithotherm.dataset import Dataset
from lithotherm.diagrams import kinds
from lithotherm.diagrams.base import Context
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.settings import SECTION
from lithotherm.measurements.ingest import read_measurements

FILES = [
    "MgO-FeO-SiO2/fei1989_partitioning.csv",
    "MgO-FeO-SiO2/tsujino2019_wadsleyite_ringwoodite.csv",
    "FeO-SiO2-O2/oneill1987_qfm_emf_cu_cu2o.csv",
]
POLYMORPHS = ["olivine", "wadsleyite", "ringwoodite"]
ROCK = {"bulk": {"MgO": 1.76, "FeO": 0.24, "SiO2": 1}, "only": POLYMORPHS}
PLANET = {"name": "a test planet", "depth_km": [0, 900], "P_GPa": [0, 30]}
GEOTHERM = {"name": "an isotherm", "depth_km": [0, 900], "T_K": [1600, 1600]}
JOIN = {"components": ["Mg2SiO4", "Fe2SiO4"], "only": POLYMORPHS, "points": 9}


def settings(kind, **keys):
    return TypeAdapter(SECTION).validate_python({"figure": {"kind": kind, **keys}})["figure"]


@pytest.fixture(scope="module")
def draw(uncertain):
    paths = [PROJECT / "raw_data" / "measurements" / name for name in FILES]
    runs = read_measurements(paths, uncertain.phase_set)
    tables = {"residuals": runs.assign(used=runs["exclude"] == "")}
    dataset = Dataset(uncertain.phase_set, uncertain.uncertainty, tables=tables)

    def drawn(kind, **keys):
        with matplotlib.rc_context(style.RC):
            result = kinds.drawer(kind)(settings(kind, **keys), Context(lambda name: dataset))
            drawing = result[0] if isinstance(result, list) else result
            drawing.figure.canvas.draw()
        return drawing

    return drawn


def legend(drawing):
    boxes = filter(None, (axes.get_legend() for axes in drawing.figure.axes))
    return " ".join(text.get_text() for box in boxes for text in box.get_texts())


def test_a_p_x_section_shows_runs_bands_and_the_three_phase_line(draw):
    drawing = draw("binary_section", **JOIN, P_GPa=[4, 22], T_K=1473)
    assert "Tsujino" in legend(drawing)
    assert any(isinstance(patch, PathPatch) for patch in drawing.figure.axes[0].patches)
    table = drawing.tables["Boundaries"]
    level = table[(table["from_P_GPa"] - table["to_P_GPa"]).abs() < 0.05]
    # Recalculated from Fei's printed parameters by another program.
    assert level["from_P_GPa"].tolist() == pytest.approx([12.77] * 2, abs=0.03)


def test_a_p_t_section_shows_its_geotherm(draw):
    span = {"P_GPa": [10, 16], "T_K": [1500, 1900], "points": 7}
    drawing = draw("pt_section", **ROCK, **span, planet=PLANET, geotherms=[GEOTHERM])
    assert "an isotherm" in legend(drawing)
    assert drawing.phases == sorted(POLYMORPHS)


def test_a_ternary_section_names_its_fields_and_shows_runs(draw):
    only = ["olivine", "ferropericlase", "coesite"]
    corners = {"components": ["MgO", "FeO", "SiO2"], "points": 8}
    drawing = draw("ternary_section", **corners, only=only, P_GPa=9, T_K=1723)
    assert "ferropericlase + olivine" in legend(drawing)
    assert "Fei 1989" in legend(drawing)


def test_a_roozeboom_plot_gives_the_misfit_of_the_printed_set(draw):
    misfits = draw("roozeboom").tables["Misfits"].set_index(["phase", "partner"])
    # Recalculated from Fei's printed parameters by another program.
    assert misfits.loc[("olivine", "ferropericlase"), "rms_x"] == pytest.approx(0.018, abs=0.001)


def test_buffers_show_the_cells_of_their_assemblage(draw):
    assemblages = {"QFM": ["quartz", "fayalite", "magnetite"], "IW": ["iron", "wustite"]}
    drawing = draw("buffers", gas="O2", assemblages=assemblages, T_K=[900, 1400])
    assert "O'Neill" in legend(drawing)
    table = drawing.tables["Log fugacities"]
    assert (table["QFM"] - table["IW"]).between(2.5, 5).all()


def test_a_discontinuity_implies_the_temperature_of_the_boundary_at_its_depth(draw):
    # From the printed parameters, wadsleyite appears at 13.279 GPa (398.37 km here) at 1750 K.
    spans = {"depths_km": [[388.37, 408.37]], "T_K": [1700, 1900]}
    table = draw("discontinuities", **ROCK, planet=PLANET, **spans).tables["Implied temperatures"]
    (T,) = table.loc[(table["depth_km"] - 398.37).abs() < 0.01, "T_K"]
    assert pytest.approx(1750, abs=3) == T
    assert (table["T_err_K"] > 0).all()


def test_density_rises_with_depth_and_a_diapir_cools(draw):
    column = {"name": "Fo88", "bulk": ROCK["bulk"], "geotherm": GEOTHERM}
    profile = draw("density_profile", planet=PLANET, depth_km=[300, 600], columns=[column])
    density = profile.tables["Profiles"]["density_kg_per_m3"]
    assert density.is_monotonic_increasing
    assert density[0] == pytest.approx(3487, abs=1)  # from the printed parameters
    path = draw("isentrope", **ROCK, planet=PLANET, starts=[[300, 1600]]).tables["Paths"]
    assert path["T_K"].is_monotonic_decreasing


def test_water_peaks_at_its_own_ratio_of_oxygen_to_hydrogen_over_graphite(draw):
    join = {"components": ["H", "O"], "besides": {"C": 2}, "conditions": [[0.2, 873]]}
    lines = draw("speciation", solution="fluid", **join).figure.axes[0].get_lines()
    x, water = next(line for line in lines if line.get_label() == "H₂O").get_data()
    assert x[water.argmax()] == pytest.approx(1 / 3, abs=0.01)


def test_a_depth_beyond_the_planet_is_refused(draw):
    with pytest.raises(InputError, match="spans 0-900 km"):
        draw("isentrope", **ROCK, planet=PLANET, starts=[[1000, 1600]])


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("binary_section", {**JOIN, "P_GPa": [1, 2], "T_K": [900, 1000]}, "one of P_GPa and T_K"),
        ("binary_section", {"components": ["MgO"] * 2, "P_GPa": 1, "T_K": [9, 10]}, "different"),
        ("pt_section", {"bulk": {"mgo": 1}, "P_GPa": [1, 2], "T_K": [9, 10]}, "not a chemical"),
        (
            "isentrope",
            {**ROCK, "planet": PLANET | {"P_GPa": [0]}, "starts": [[1, 9]]},
            "each depth",
        ),
    ],
)
def test_bad_settings_are_refused(kind, keys, message):
    with pytest.raises(ValidationError, match=message):
        settings(kind, **keys)
