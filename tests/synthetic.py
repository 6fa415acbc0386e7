"""Small projects with made-up experiments on known phases, for tests of the fit and the checks."""

from functools import cache

import numpy as np
import pandas as pd

import lithotherm
from lithotherm.core import resources
from lithotherm.measurements.ingest import read_measurements
from lithotherm.retrieval.fit import retrieve
from lithotherm.retrieval.settings import Fit
from lithotherm.workflow.config import load_config

AL2SIO5 = ["kyanite", "andalusite", "sillimanite"]
CURVES = {
    "kyanite = andalusite": (600, 800),
    "kyanite = sillimanite": (850, 1500),
    "andalusite = sillimanite": (820, 1000),
}


@cache
def truth():
    return lithotherm.load("hp2011")


@cache
def project_config():
    return load_config(resources.PROJECT / "config.yaml")


def config_for(phases, **settings):
    """The project's error model, with one fit named joint of these phases."""
    defaults = {"phase_files": ["raw_data/phases/minerals.csv"], "free": ["enthalpy", "entropy"]}
    fit = Fit.model_validate({**defaults, "phases": phases, **settings})
    return project_config().model_copy(update={"fits": {"joint": fit}})


def measurements(folder, *tables):
    """Write each table, a list of rows, as a user's file, and read them all."""
    paths = [folder / f"table{number}.csv" for number in range(len(tables))]
    for path, rows in zip(paths, tables, strict=True):
        pd.DataFrame(rows).to_csv(path, index=False)
    return read_measurements(paths, truth().phase_set, folder)


def fit(folder, phases, *tables, **settings):
    rows = measurements(folder, *tables)
    return retrieve(config_for(phases, **settings), "joint", rows, resources.PROJECT)


def brackets(random, studies=2, runs=12):
    """Runs near each curve, whose true P and T differ from those reported as the config assumes."""
    errors, rows = project_config().errors["bracket"], []
    for text, span in CURVES.items():
        reaction = truth().reaction(text)
        for number in range(studies):
            T = random.uniform(*span, runs)
            P = reaction.pressure(T)
            P = np.abs(P + random.uniform(-4, 4, runs) * np.hypot(errors.pressure(P), 1e7))
            shared = errors.study_share * random.normal(size=(2, 1))
            in_P, in_T = shared + random.normal(size=(2, runs))
            gibbs = reaction.gibbs(P + in_P * errors.pressure(P), T + in_T * errors.temperature(T))
            grew = np.where(gibbs + errors.model * random.normal(size=runs) < 0, "right", "left")
            rows += [
                {"study": f"{text} {number}", "reaction": text, "P_Pa": p, "T_K": t, "grew": side}
                for p, t, side in zip(P, T, grew, strict=True)
            ]
    return rows


def calorimetry(random, phases=AL2SIO5, study="calorimeter"):
    """A table of enthalpies of formation and one of entropies."""
    errors, tables = project_config().errors, []
    for kind, method, column, error in (
        ("formation_enthalpy", "enthalpy", "dfH{}_J_per_mol", 2000),
        ("entropy", "entropy", "S{}_J_per_mol_K", 0.5),
    ):
        rows = []
        for name in phases:
            value = getattr(truth()[name], method)(1e5, 298.15)
            value += np.hypot(error, errors[kind].of_model(value)) * random.normal()
            cells = {column.format(""): value, column.format("_err"): error}
            rows.append({"study": f"{study} {method} {name}", "phase": name, **cells})
        tables.append(rows)
    return tables
