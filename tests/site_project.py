"""A small project whose solutions are on sites, with made-up runs on known values."""

from functools import cache

import numpy as np
import pandas as pd
import site_tables
import yaml
from scipy.optimize import brentq

import lithotherm
from lithotherm.core import resources
from lithotherm.core.constants import GPA, R
from lithotherm.dataset import store
from lithotherm.measurements.ingest import ingest
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config

# Spinel's parent is held in both orders and shared, and forsterite enters it negatively.
ENDS = """solution,end_member,sites,made_of,dH [kJ/mol],dS [J/(mol K)],size
olivine,fo,M: 2 Mg,forsterite,,,
olivine,fa,M: 2 Fe,fayalite,1,,
spinel,sp,A: Mg,spinel (disordered),-2,1,
spinel,hc,A: Fe,spinel (ordered) + 1/2 fayalite - 1/2 forsterite,{offset},,{size}
liquid,qL,F: q,2 quartz (disordered),16,8,
liquid,foL,F: ol; M*: 2 Mg,forsterite,90,42,
liquid,faL,F: ol; M*: 2 Fe,fayalite,80,55,
pyroxene,en,M1: Mg; M2: Mg,2 enstatite,,,
pyroxene,fs,M1: Fe; M2: Fe,2 ferrosilite,,,
pyroxene,fm,M1: Mg; M2: Fe,enstatite + ferrosilite,-6.6,,
"""
INTERACTIONS = """solution,first,second,WH [kJ/mol],WV [cm3/mol]
olivine,fo,fa,{W},0.1
spinel,sp,hc,3,
liquid,qL,foL,-20,
pyroxene,en,fs,7,
"""
TRUE = {"offset": -12, "size": 1.4, "W": 9}
PARENTS = ["forsterite", "fayalite", "spinel", "quartz", "enstatite", "ferrosilite"]
X_ERROR = 0.002


def write_phases(folder, **values):
    tables = {"end_members": ENDS, "interactions": INTERACTIONS}
    return site_tables.write(folder, **{k: t.format(**TRUE | values) for k, t in tables.items()})


def spinel_beside(olivine, P, T):
    """The x of Fe in spinel, from the exchange written out by hand."""
    pure, size = site_tables.printed("hp2011").phase_set.pure, TRUE["size"]
    p = pure["spinel"].values
    # G of disorder at 1 bar; spinel's has no volume. One Mg and two Al mix on three sites.
    disorder = p["bw_H"] + p["bw_factor"] * R * T * (np.log(1 / 3) + 2 * np.log(2 / 3))
    W = 1e3 * TRUE["W"] + 1e-7 * P
    given = 500 + R * T * np.log(olivine / (1 - olivine)) + W * (1 - 2 * olivine) / 2

    def imbalance(x):
        share, B = size * x / (1 - x + size * x), 2 * 3000 / (1 + size)
        excess = B * (size * (1 - share) ** 2 - share**2)
        standard = 1e3 * TRUE["offset"] - disorder + 2000 + T
        return standard + R * T * np.log(x / (1 - x)) + excess - given

    return brentq(imbalance, 1e-6, 1 - 1e-6)


def _tables(truth):
    random, runs = np.random.default_rng(3), []
    for run in range(30):
        P, T, x = random.uniform([0.5 * GPA, 900, 0.05], [3 * GPA, 1600, 0.8])
        for phase, own in {"olivine": x, "spinel": spinel_beside(x, P, T)}.items():
            runs.append((f"r{run}", P, T, phase, own + X_ERROR * random.normal()))
    runs += [("px", GPA, 1200, "olivine", 0.2), ("px", GPA, 1200, "pyroxene", 0.19)]
    x = np.array([0.25, 0.5, 0.75])
    mixing = {"T_K": 970, "x": x, "H_excess_J_per_mol": (1e3 * TRUE["W"] + 0.01) * x * (1 - x)}
    melt = np.array([[0.1, 0.7, 0.2], [0.2, 0.5, 0.3]])
    moles = melt @ [[0, 0, 2], [2, 0, 1], [0, 2, 1]]
    analysis = dict(zip(("MgO", "FeO", "SiO2"), 100 * moles.T / moles.sum(axis=1), strict=True))
    analysis = {f"{oxide}_mol_pct": values for oxide, values in analysis.items()}

    def log_activity(name, weights, T, x):
        dissolved = truth["liquid"].chemical_potentials(1e5, T, x) @ weights
        return (dissolved - truth[name].gibbs(1e5, T)) / (R * T)

    saturated = [
        brentq(lambda T, x=x: log_activity("forsterite", [0, 1, 0], T, x), 900, 2300) for x in melt
    ]
    activity = np.exp(log_activity("quartz", [0.5, 0, 0], 1900, melt))
    opx = {"T_K": 1200, "MgO_mol_pct": 30, "FeO_mol_pct": 20, "SiO2_mol_pct": 50}
    reaction = "forsterite + quartz = 2 enstatite"
    return {
        "runs": pd.DataFrame(runs, columns=["run", "P_Pa", "T_K", "phase", "x_Fe"]),
        "mixing": {"solution": "olivine", "component": ["fa", "forsterite", "Fo"], **mixing},
        "mixing_px": {"solution": "pyroxene", "component": "en", **mixing},
        "activity": {"solution": "liquid", "standard_state": "quartz", "T_K": 1900}
        | {"activity": activity, **analysis},
        "activity_px": {"solution": "pyroxene", "standard_state": "enstatite", "activity": [0.6]}
        | opx,
        "liquidus": {"phase": "forsterite + liquid", "T_K": saturated, **analysis},
        "melting": {"melting": ["fayalite = liquid"], "T_K": 80e3 / 55},
        "fusion": {"phase": ["fayalite"], "T_K": 1450, "dH_fusion_J_per_mol": 80e3},
        "brackets": {"reaction": [reaction], "P_GPa": 1, "T_K": 1200, "grew": "right"},
        "enthalpies": {"phase": PARENTS, "dfH_err_J_per_mol": 1000}
        | {"dfH_J_per_mol": [truth[name].enthalpy(1e5, 298.15) for name in PARENTS]},
    }


def write(root):
    """Write the project, in whose phase files an offset, a size and a W are to be fitted."""
    truth = lithotherm.load(write_phases(root / "truth"))
    write_phases(root / "raw_data/phases", **dict.fromkeys(TRUE, "fit"))
    (folder := root / "raw_data/measurements").mkdir()
    for name, table in _tables(truth).items():
        pd.DataFrame(table).assign(study=name).to_csv(folder / f"{name}.csv", index=False)
    errors = {kind: {"T_K": 5, "model": 50} for kind in ("bracket", "liquidus", "melting")}
    errors |= {kind: {"value_percent": 5} for kind in ("activity", "fusion_enthalpy")}
    errors |= {"coexistence": {"x": X_ERROR}, "excess_enthalpy": {"value": 300, "x": 0.01}}
    solutions = [f"{name} solution" for name in ("olivine", "spinel", "liquid", "pyroxene")]
    fit = {
        "phase_files": ["raw_data/phases"],
        "phases": [*PARENTS, *solutions],
        "free": ["enthalpy", "WH(qL,foL)"],
        "compare": "jennings2015",
        "parameters": {
            "spinel solution": {"WH(sp,hc)": {"prior": 3000, "error": 200}},
            "olivine": {"dH(fa)": {"error": 50}},
            "liquid": {"dS(foL)": {"error": 2}, "dH(faL)": {"free": True}},
            "spinel": {"bw_H": {"error": 50}},
            "quartz": {"landau_S": {"error": 0.1}, "S0": {"error": 0.2}},
        },
        "miscible": [{"solution": "olivine", "corners": [{"fo": 1}, {"fa": 1}], "T_K": [900]}],
    }
    curves = {"kind": "activity_curves", "solutions": ["spinel", "pyroxene"]}
    melts = {"kind": "melt_mixing", "components": ["qL", "forsterite"], "at_K": 2000}
    diagrams = {
        "curves": curves | {"at_GPa": 1, "at_K": 1000},
        "exchange": {"kind": "roozeboom", "compare": "jennings2015"},
        "melts": melts,
    }
    config = {"errors": errors, "fits": {"joint": fit}, "diagrams": diagrams}
    (root / "config.yaml").write_text(yaml.safe_dump(config))
    (root / "raw_data/published").symlink_to(resources.PRINTED_SETS)
    return root


def inputs(root):
    """The arguments of a fit of the project."""
    config = load_config(root / "config.yaml")
    return config, "joint", ingest(config, root), root


@cache
def fitted(base):
    """Write and fit the project, once, in a folder under `base`."""
    root = write(base / "on_sites")
    store.save(retrieve(*inputs(root)), root / "results/dataset")
    return root
