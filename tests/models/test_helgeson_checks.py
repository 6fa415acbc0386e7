"""Values that Helgeson et al. (1978) print, or that a separate prototype computed from Table 8."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import lithotherm
from lithotherm.core import elements
from lithotherm.core.constants import BAR, CALORIE, R
from lithotherm.dataset import Dataset
from lithotherm.estimation import minerals, rules
from lithotherm.models.base import Range
from lithotherm.models.pure.helgeson import _helgeson_order
from lithotherm.phases import Solution
from lithotherm.retrieval import error_rules

pytestmark = pytest.mark.filterwarnings("ignore::lithotherm.RangeWarning")

CHECKS = pd.read_csv(Path(__file__).parents[1] / "data" / "helgeson1978.csv")
UNITS = {"cal/mol": CALORIE, "cal/mol/K": CALORIE, "bar": BAR, "bar/K": BAR, "cm3/mol": 1e-6}
PRINTED = lithotherm.load("helgeson1978")
WITH_ANTHOPHYLLITE = {
    "talc = 3 enstatite + quartz + H2O": "anthophyllite = 7 enstatite + quartz + H2O",
    "talc + forsterite = 5 enstatite + H2O": "anthophyllite + forsterite = 9 enstatite + H2O",
}


def crossing(one, other):
    one, other = PRINTED.reaction(one), PRINTED.reaction(other)
    P = brentq(lambda P: one.temperature(P) - other.temperature(P), 3e8, 9e8, xtol=1e3)
    return {"P": P, "T": one.temperature(P)}


def equilibrium(subject, quantity, P, T):
    if subject == "kyanite = andalusite = sillimanite":
        return crossing("kyanite = andalusite", "kyanite = sillimanite")[quantity]
    if subject.endswith(" with anthophyllite"):
        reaction = subject.removesuffix(" with anthophyllite")
        return crossing(reaction, WITH_ANTHOPHYLLITE[reaction])[quantity]
    reaction = PRINTED.reaction(subject)
    if quantity == "log fO2":
        return -reaction.gibbs(P, T) / (R * T * np.log(10))
    if quantity == "X analcime":
        return 1 / (1 + np.exp(-reaction.gibbs(P, T) / (R * T)))
    return reaction.temperature(P) if quantity == "T" else reaction.pressure(T)


def reaction_property(subject, quantity, P, T):
    if subject == "alpha-quartz = beta-quartz":
        return np.diff(PRINTED["quartz"].volume(P, [T - 1e-6, T + 1e-6]))[0]
    dataset = PRINTED
    if (subject, quantity) == ("kyanite = andalusite", "dH"):
        # The set keeps dGf and S. This figure follows from the printed dHf, 6 cal off closure.
        printed = re.search(r"printed dHf is (-\d+)", PRINTED.phase_set["andalusite"].note)[1]
        dataset = Dataset(
            PRINTED.phase_set.with_values({"andalusite": {"H0": int(printed) * CALORIE}})
        )
    reaction = dataset.reaction(subject.split(" (")[0])
    if quantity.endswith(" on the curve"):
        T = reaction.temperature(P)
    dS, dV = reaction.entropy(P, T), reaction.volume(P, T)
    if quantity == "dP/dT":
        return dS / dV
    return {"dH": reaction.enthalpy(P, T), "dS": dS, "dV": dV}[quantity[:2]]


def apparent_gibbs(subject, quantity, P, T):
    offset = elements.formation_offset(PRINTED.phase_set[subject].elements)
    return PRINTED[subject].gibbs(P, T) + offset


def order(subject, quantity, P, T):
    if quantity == "Z":
        return _helgeson_order.order("feldspar", T, 1432, 2650 * CALORIE)
    if quantity == "S - S298":
        return np.diff(PRINTED[subject].entropy(P, [298.15, T]))[0]
    return reaction_property(subject, quantity, P, T)


def activity(subject, quantity, P, T):
    annite = float(subject.split()[3])
    if "eq 207" in subject:
        model, x, p = "margules", annite, {"WS12": 9.38 * np.log(10) * R}
    else:
        # The same sites, with oxyannite (Fe2+ Fe3+2, O2) for the proton-deficient component.
        model, x = "ideal_sites", (3 * annite - 1) / 2
        p = {"n1a1": 3, "n2a1": 1, "n2a2": 2, "n1b1": 2, "n2b2": 2}
    ends = tuple(PRINTED.phase_set[name] for name in ("annite", "phlogopite"))
    biotite = Solution("biotite", ends, model, p, Range())
    return np.exp(biotite.mixing("gibbs", P, T, [x, 1 - x])[0] / (R * T))


def mineral(name, **changed):
    found = minerals.described(PRINTED.phase_set[name])
    return replace(found, values={**found.values, **changed})


def by_rule(target, quantity, rule, analogue=None):
    found = rules.estimates(target, quantity, [], analogue and {analogue: 1})
    return next(np.ravel(each.value)[0] for each in found if each.rule == rule)


def pd_oxyannite():
    target = minerals.Mineral("", {"K": 1, "Fe": 3, "Al": 1, "Si": 3, "O": 12, "H": -1})
    return by_rule(target, "volume", "analogue", mineral("annite"))


def aluminium_for_magnesium():
    exchange = {"Al": 2, "Mg": -3}
    groups = rules.formula_groups(exchange, [mineral("kaolinite"), mineral("chrysotile")])
    return groups + elements.formation_offset(exchange)


WORKED = {
    "akermanite (eq 55)": lambda T: by_rule(
        mineral("akermanite"), "entropy", "oxide sum and volume"
    ),
    "akermanite (eq 62": lambda T: by_rule(
        mineral("akermanite"),
        "entropy",
        "analogue and volume",
        mineral("gehlenite", entropy=47.4 * CALORIE),
    ),
    "annite": lambda T: by_rule(
        mineral("annite"), "entropy", "analogue and volume", mineral("muscovite")
    ),
    "PD-oxyannite": lambda T: pd_oxyannite(),
    "muscovite": lambda T: by_rule(mineral("muscovite"), "heat_capacity", "oxide sum"),
    "hedenbergite": lambda T: by_rule(
        mineral("hedenbergite"), "enthalpy", "cation exchange", mineral("diopside")
    ),
    "kaolinite - chrysotile": lambda T: aluminium_for_magnesium(),
    "dS 20": lambda T: error_rules.temperature_error(T, 20, 1000, 0.5),
    "3 CO2": lambda T: error_rules.gibbs_error_from_composition(T, 3, -1, 0.5, 0.01),
    "Cp wrong": lambda T: error_rules.gibbs_error_from_heat_capacity(T, CALORIE),
}


def worked_example(subject, quantity, P, T):
    return next(compute(T) for start, compute in WORKED.items() if subject.startswith(start))


BY_KIND = {
    "equilibrium": equilibrium,
    "reaction": reaction_property,
    "phase": apparent_gibbs,
    "order": order,
    "activity": activity,
    "estimate": worked_example,
    "uncertainty": worked_example,
}


@pytest.mark.parametrize(
    "row", list(CHECKS.itertuples()), ids=lambda r: f"{r.subject}: {r.property}"
)
def test_the_printed_set_and_rules_give_the_checked_value(row):
    compute = BY_KIND[row.kind.removeprefix("fluid ")]
    found = compute(row.subject, row.property, row.P_bar * BAR, row.T_K)
    assert found / UNITS.get(row.unit, 1) == pytest.approx(row.value, abs=row.tolerance)


def test_the_other_error_rules_give_the_examples_of_the_paper():
    assert error_rules.gibbs_error_from_conditions(20, 10) == 200
    slope = error_rules.slope_error(20 * CALORIE, 20e-6, 0.5 * CALORIE, 0.5e-6)
    assert slope / BAR == pytest.approx(2, abs=0.1)
    gibbs = error_rules.gibbs_error_from_activities(773.15, [3, -1], 0.1)
    assert gibbs / CALORIE == pytest.approx(615, abs=0.5)
    dS = 35_000 * CALORIE / 773.15
    assert error_rules.temperature_error(773.15, dS, gibbs) == pytest.approx(14, abs=0.5)


def test_a_polysome_is_the_sum_of_its_modules():
    target, modules = mineral("tremolite"), {mineral("talc"): 1, mineral("diopside"): 2}
    (found,) = rules.estimates(target, "gibbs", [], modules)
    formation = found.value + elements.formation_offset(target.composition)
    assert formation / CALORIE == pytest.approx(-2_768_188, abs=0.5)
