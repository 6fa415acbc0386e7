"""The printed set against the values of Scanlon (1988), and those computed from its tables."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import lithotherm
from lithotherm import models
from lithotherm.calculations.melting.binary import binary_diagram
from lithotherm.core.constants import BAR, T_REF, R
from lithotherm.models import excess
from lithotherm.models.pure.scanlon import scanlon_pippard
from lithotherm.phases import Solution
from lithotherm.phases.stoichiometry import in_components_of

DATA = Path(__file__).parents[1] / "data"
CHECKS = pd.read_csv(DATA / "scanlon1988.csv")
SIZES = {"cm3/mol": 1e-6, "MPa": 1e6, "bar": BAR}
DATASET = lithotherm.load("scanlon1988")
PHASES = DATASET.phase_set
QUARTZ, MELT = PHASES["quartz"], PHASES["liquid"]
# The thesis's names, and how many of our formula units each is.
NAMES = {"orthoenstatite": ("enstatite", 1), "corundum": ("corundum", 0.5)}
QUANTITIES = {"V": "volume", "H": "enthalpy", "S": "entropy", "K_S": "adiabatic_modulus"}


def evaluate(name, quantity, P, T):
    if name.endswith("_quartz"):
        values = scanlon_pippard.low_form(QUARTZ.values) if "alpha" in name else QUARTZ.values
        return replace(QUARTZ, model_name="scanlon_polynomial", values=values).evaluate(
            quantity, P, T
        )
    name, units = NAMES.get(name, (name, 1))
    return units * PHASES[name].evaluate(quantity, P, T)


def near_line(quantity, P, T):
    def of(name):
        return scanlon_pippard.near_line(name, np.array(P), np.array(T), QUARTZ.values)

    return of("gibbs") + T * of("entropy") if quantity == "enthalpy" else of(quantity)


def of_phase(row, P, T):
    quantity = QUANTITIES[row.property.split()[0].split("(")[0]]
    if "Murnaghan" in row.property:
        phase = PHASES[row.subject]
        closed = {**phase.values, "K1000": -1 / phase.values["v10"], "N": 4.57}
        return models.get("scanlon_murnaghan").volume(np.array(P), np.array(T), closed)
    if "Pippard" in row.property:
        return near_line(quantity, P, T) - ("825" in row.property) * near_line(quantity, P, 825.0)
    start = evaluate(row.subject, quantity, P, T_REF) if "from Cp" in row.property else 0
    return evaluate(row.subject, quantity, P, T) - start


def solve(change, row, P, T):
    if row.property == "T":
        return brentq(lambda t: change("gibbs", P, t), row.value - 100, row.value + 100)
    if row.property == "P":
        return brentq(lambda p: change("gibbs", p, T), 5e9, 15e9)
    return change(QUANTITIES[row.property[1]], P, T)


def of_reaction(row, P, T):
    moles = lithotherm.phases.equation.split(row.subject)
    return solve(lambda *at: sum(n * evaluate(k, *at) for k, n in moles.items()), row, P, T)


def of_melting(row, P, T):
    crystal = PHASES[row.subject.split()[0]]
    melt = PHASES["iron oxide liquid"] if "Fe" in crystal.elements else MELT
    (moles,) = in_components_of(crystal, melt)

    def change(*at):
        return moles.sum() * melt.evaluate(*at, moles / moles.sum()) - crystal.evaluate(*at)

    return solve(change, row, P, T)


def of_mixing(row, P, T):
    melt, quantity = MELT, QUANTITIES[row.property[0]]
    if "Lin-Pelton" in row.subject:
        melt, x = (
            Solution("melt", MELT.ends[:2], "lin_pelton", {"H": -39005}, MELT.limits),
            [0.7, 0.3],
        )
    elif "Table 29" in row.property:
        table = pd.read_csv(DATA / "scanlon1988_ternary.csv")
        added = table["H_1800K_final_J_per_mol"] - table["H_1800K_toop_J_per_mol"]
        values = {
            f"H_{term[0]}321{term[1]}": H for term, H in zip(table["term"], added, strict=True)
        }
        melt, x = replace(MELT, model_name="redlich_kister", values=values), [0.4, 0.2, 0.4]
    else:
        x = [2 / 3, 1 / 3, 0] if "2/3" in row.subject else [0.5, 0.5, 0]
    ideal = -R * sum(n * np.log(n) for n in x if n) if row.property == "S_excess" else 0
    return melt.mixing(quantity, P, T, x) @ x - ideal


@cache
def invariants():
    found = binary_diagram(DATASET, ["SiO2", "MgO"], BAR, (1700, 2300)).invariants
    return {tuple(sorted(point.phases)): point for point in found}


def of_invariant(row, P, T):
    names = row.subject.replace("two liquids", "liquid + liquid").split(" + ")
    point = invariants()[tuple(sorted(names))]
    melts = [x for name, x in zip(point.phases, point.x, strict=True) if name == "liquid"]
    return point.T if row.property == "T" else max(melts)


@pytest.mark.parametrize(
    "row", list(CHECKS.itertuples()), ids=lambda row: f"{row.subject}: {row.property}"
)
def test_printed_set_gives_the_value_of_the_thesis(row):
    compute = {
        "phase": of_phase,
        "reaction": of_reaction,
        "melting": of_melting,
        "mixing": of_mixing,
        "invariant": of_invariant,
    }[row.kind]
    found = compute(row, row.P_bar * BAR, row.T_K) / SIZES.get(row.unit, 1)
    assert found == pytest.approx(row.value, abs=row.tolerance)


def test_open_join_of_quartz_has_the_size_of_table_12():
    P = np.array([1e5, 3.4e9])
    G, S, V = (
        scanlon_pippard.open_join(q, P, QUARTZ.values) for q in ("gibbs", "entropy", "volume")
    )
    # The table rounds the temperature of the join to 1 K, which moves H by up to 6 J.
    np.testing.assert_allclose(G + np.array([786, 1583]) * S, [-15, -524], atol=6)
    np.testing.assert_allclose(V * 1e6, [0, -0.0566], atol=0.002)


def test_printed_melt_has_a_kink_at_the_composition_of_forsterite():
    x = np.array([[2 / 3, 1 / 3, 0], [2 / 3 + 1e-7, 1 / 3 - 1e-7, 0]])
    assert abs(np.diff(MELT.mixing_gibbs(BAR, 2147, x))) < 8
    jump = np.diff(MELT.mixing("gibbs", BAR, 2147, x), axis=0)[0, :2]
    np.testing.assert_allclose(jump, [3400, -6900], atol=60)


def test_toop_image_of_the_acid_set_is_the_heat_capacity_of_table_31():
    binary = [MELT.values[f"Cp_{letter}12"] for letter in "BCDEF"]
    x = np.random.default_rng(0).dirichlet(np.ones(3), 20)
    P, T = np.full(20, BAR), np.full(20, 2000.0)
    own = {f"Cp_{letter}12": value for letter, value in zip("BCDEF", binary, strict=True)}
    printed = own | {k: v for k, v in MELT.values.items() if k.startswith("Cp") and "321" in k}
    energy = excess.get("redlich_kister").excess
    np.testing.assert_allclose(
        energy(P, T, x, own | {"unlike": 1}, ()), energy(P, T, x, printed, ()), atol=0.1
    )
