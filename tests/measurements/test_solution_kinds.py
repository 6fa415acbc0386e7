"""Coexisting compositions, emf and excess enthalpies, from a file to a misfit."""

from pathlib import Path

import numpy as np
import pytest

import lithotherm
from lithotherm.consistency import partitioning
from lithotherm.core.constants import FARADAY, GPA
from lithotherm.core.errors import InputError
from lithotherm.measurements.error_model import ErrorModel
from lithotherm.measurements.exchange import equilibrium_fraction
from lithotherm.measurements.ingest import read_measurements
from lithotherm.retrieval import scoring

ROOT = Path(__file__).parents[2]
PRINTED = lithotherm.load("fei1989")
PHASES = PRINTED.phase_set
ERRORS = {kind: ErrorModel(x=0.01, value=100) for kind in ("coexistence", "emf", "excess_enthalpy")}
RUNS = "study,run,P_GPa,T_K,phase,x_Fe,x_Fe_start,equilibrated"
CELLS = "study,assemblage,reference_electrode,T_K,emf_mV"
MIXES = "study,solution,component,x,T_K,H_excess_J_per_mol"


@pytest.fixture
def read(tmp_path):
    def read(header, *rows):
        blanks = header.count(",")
        lines = [f"Lab,{row}" + "," * (blanks - 1 - row.count(",")) for row in rows]
        (tmp_path / "runs.csv").write_text("\n".join([header, *lines]) + "\n")
        return read_measurements(tmp_path / "runs.csv", PHASES)

    return read


def misfits(rows):
    return scoring.predictor(rows["kind"].iloc[0], rows, PHASES, ERRORS).misfit(PHASES)


def test_feis_olivine_runs_have_the_misfit_that_a_separate_program_finds():
    path = ROOT / "raw_data/measurements/MgO-FeO-SiO2/fei1989_partitioning.csv"
    rows = read_measurements(path, PHASES).query("phase == 'olivine'")
    misfit = partitioning.fraction_misfits(PHASES, rows.assign(approach=0.0))
    assert len(rows) == 28
    assert np.sqrt((misfit**2).mean()) == pytest.approx(0.01818, abs=0.0005)


@pytest.mark.parametrize(
    ("bulk", "P_GPa", "T", "stable", "reactions"),
    [
        ((1.76, 0.24, 1), 13.5, 1750, {"olivine", "wadsleyite"}, 2),
        ((2.0, 0.3, 1), 14, 1750, {"olivine", "wadsleyite", "ferropericlase"}, 3),
        ((2.4, 0.6, 1), 5, 1500, {"olivine", "ferropericlase"}, 1),
        ((0.5, 1.5, 1), 19, 1700, {"ringwoodite", "ferropericlase", "stishovite"}, 2),
    ],
)
def test_a_run_at_the_minimum_of_gibbs_has_no_misfit_in_any_reaction(
    read, bulk, P_GPa, T, stable, reactions
):
    oxides = dict(zip(("MgO", "FeO", "SiO2"), bulk, strict=True))
    state = PRINTED.equilibrate(oxides, P_GPa * GPA, T, only=sorted(stable))
    assert set(state.amounts) == stable
    x = {name: list(state.compositions[name].values())[1] for name in stable & {*PHASES.solutions}}
    rows = read(RUNS, *(f"1,{P_GPa},{T},{name},{x.get(name, '')}" for name in sorted(stable)))
    assert misfits(rows) == pytest.approx([0] * reactions, abs=0.01)


def test_pressure_is_constrained_by_polymorphs_although_their_exchange_is_met(read):
    x = equilibrium_fraction(PHASES, "wadsleyite", "olivine", "Fe", 10 * GPA, 1750, 0.1)
    exchange, transfer = misfits(read(RUNS, "1,10,1750,olivine,0.1", f"1,10,1750,wadsleyite,{x}"))
    assert exchange == pytest.approx(0, abs=0.01)
    assert transfer > 5000  # 3 GPa below the loop, with about 2.5 cm3/mol between the two


def test_the_order_of_a_runs_rows_does_not_matter(read):
    run = ["1,13,1673,olivine,0.15", "1,13,1673,ferropericlase,0.55", "1,13,1673,wadsleyite,0.25"]
    assert sorted(misfits(read(RUNS, *run))) == pytest.approx(
        sorted(misfits(read(RUNS, *run[::-1])))
    )


@pytest.mark.parametrize(
    ("start", "end", "holds"),
    [(0, 0.03, True), (0, 0.12, False), (0.3, 0.12, True), (0.3, 0.03, False)],
)
def test_a_run_that_stopped_short_is_a_bound_from_the_side_on_which_it_began(
    read, start, end, holds
):
    # Equilibrium with this oxide is near 0.06, as Fei's runs 7a to 7c show.
    rows = read(RUNS, f"1,2,1723,olivine,{end},{start}", "1,2,1723,ferropericlase,0.2,0.2")
    scored = scoring.score(PHASES, rows, ERRORS).iloc[0]
    assert scored["one_sided"]
    assert (scored["z"] < 0) == holds
    assert (partitioning.fraction_misfits(PHASES, rows).iloc[0] == 0) == holds


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (["1,2,1723,olivine,0.1,,no", "1,2,1723,ferropericlase,0.3"], "direction of approach"),
        (["1,2,1723,olivine,0.1", "1,2,1723,quartz"], "fewer than two"),
    ],
)
def test_a_run_that_constrains_nothing_is_excluded_with_its_reason(read, run, reason):
    assert read(RUNS, *run)["exclude"].str.contains(reason).all()


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (RUNS, [",2,1723,olivine,0.1"], "same label"),
        (RUNS, ["1,2,1723,olivine,0.1", "1,2,1723,olivine,0.2"], "already has olivine"),
        (RUNS, ["1,2,1723,olivine,0.1", "1,3,1723,ferropericlase,0.2"], "another P or T"),
        (RUNS, ["1,2,1723,olivine,0.1", "1,2,1723,ferropericlase"], "is a solution"),
        (RUNS, ["1,2,1723,olivine,0.1", "1,2,1723,periclase,0.2"], "is a pure phase"),
        (RUNS, ["1,2,1723,olivine,0.1", "1,2,1723,wustite,0.9"], "just one end-member"),
        (RUNS, ["1,2,1723,olivine,0", "1,2,1723,ferropericlase,0.2"], "never pure"),
        (RUNS, ["1,2,1723,olivine,12", "1,2,1723,ferropericlase,0.2"], "from 0 to 1"),
        (CELLS, ["quartz + fayalite + iron,Fe-FeOO,1100,55"], 'Did you mean "Fe-FeO"'),
        (CELLS, ["quartz + fayalite + iron,Fe-FeO,1600,55"], "not at 1600 K"),
        (CELLS, ["quartz + fayalite,Fe-FeO,1100,55"], "does not fix"),
        (CELLS, ["iron + magnetite + hematite,Fe-FeO,1100,55"], "does not fix"),
        (MIXES, ["olivine,periclase,0.5,970,2000"], "no such end-member"),
        (MIXES, ["fluid,CO2,0.5,970,2000"], "not a binary"),
    ],
)
def test_a_faulty_row_is_refused_with_its_cause(read, header, rows, message):
    with pytest.raises(InputError, match=message):
        read(header, *rows)


def test_emf_gives_the_oxygen_potential_of_the_buffer(read):
    rows = read(CELLS, "quartz + fayalite + magnetite,Cu-Cu2O,1273.15,308")
    T = 1273.15
    reference = -347705 + 246.096 * T - 12.9053 * T * np.log(T)
    assert rows["mu"].iloc[0] == pytest.approx(reference - 4 * FARADAY * 0.308)
    # A separate program puts Fei's buffer at log fO2 = -11.457, to 0.01.
    predicted = (rows["mu"].iloc[0] + misfits(rows)[0]) / (8.314 * T * np.log(10))
    assert predicted == pytest.approx(-11.457, abs=0.01)


@pytest.mark.parametrize(("component", "x"), [("forsterite", 0.25), ("fayalite", 0.75)])
def test_excess_enthalpy_is_per_formula_unit_whichever_component_is_named(read, component, x):
    expected = 2 * 0.25 * 0.75 * (4500 * 0.75 + 6500 * 0.25)  # Table 5.6, on two sites
    rows = read(MIXES, f"olivine,{component},{x},970,{expected}")
    assert misfits(rows) == pytest.approx([0], abs=0.05)
