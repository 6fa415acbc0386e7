"""A small project of made-up runs, with awkward study names, for the diagrams and the report."""

import shutil
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

import lithotherm
from lithotherm.core import resources
from lithotherm.dataset import store
from lithotherm.measurements.ingest import ingest
from lithotherm.retrieval.fit import retrieve
from lithotherm.workflow.config import load_config

AWKWARD = ["<script>window.injected=1</script>", "=1+1", "../x", "$x_1$", r"$\nosuch{$", "_hidden"]
POOL = "Lab A; Lab B"
AL2SIO5 = ["kyanite", "andalusite", "sillimanite"]
DECARBONATION = "calcite + quartz = wollastonite + CO2"
ONE_SIDED = "kyanite = corundum + quartz"
TURNED = "2 sillimanite = 2 kyanite"

DIAGRAMS = {
    "reaction": {"kind": "reactions", "chapter": "reactions"},
    "triple": {
        "kind": "stability",
        "composition": "Al2SiO5",
        "P_GPa": [0, 1],
        "T_K": [600, 1200],
        "compare": "hp2011",
        "featured": True,
    },
    "errors": {
        "kind": "gibbs_error",
        "reaction": "kyanite = andalusite",
        "T_K": [600, 900],
        "chapter": "my_own",
        "title": AWKWARD[0],
        "caption": AWKWARD[0],
    },
    "../pair": {"kind": "reaction", "reaction": "ky = and", "dataset": "pair"},
}


def _brackets(truth):
    rows = []
    for reaction, temperatures, studies in [
        ("kyanite = andalusite", [650, 680, 710, 740, 770, 800], AWKWARD),
        ("kyanite = sillimanite", [900, 1000, 1100, 1200], ["Lab A", "Lab A", POOL, POOL]),
        ("andalusite = sillimanite", [900, 1000], ["Lab A", "Lab A"]),
    ]:
        curve = truth.reaction(reaction)
        for T, study in zip(temperatures, studies, strict=True):
            for P in curve.pressure(T) - 2e7, curve.pressure(T) + 2e7:
                grew = "right" if curve.gibbs(P, T) < 0 else "left"
                rows.append((study, reaction, P / 1e9, T, grew, None, ""))
    for x in (0.25, 0.75):
        T = truth.reaction(DECARBONATION).temperature(2e8, x_CO2=x)
        rows += [("Lab A", DECARBONATION, 0.2, T - 10, "left", x, "")]
        rows += [("Lab A", DECARBONATION, 0.2, T + 10, "right", x, "")]
    rows += [
        ("Turned", TURNED, 1.2, 1000, "right", None, ""),
        ("Wrong", "kyanite = sillimanite", 1.3, 1000, "right", None, ""),
        ("Leaky", "kyanite = sillimanite", 0.5, 1000, "left", None, "The capsule <b>leaked</b>."),
        ("Lab A", ONE_SIDED, 1.0, 1000, "left", None, ""),
        ("Lab A", "kyanite = unobtainium", 1.0, 1000, "left", None, "No such phase."),
    ]
    columns = ["study", "reaction", "P_GPa", "T_K", "grew", "x_CO2", "exclude"]
    return pd.DataFrame(rows, columns=columns).assign(read_at="Table 1")


def _write(root):
    truth, folder = lithotherm.load("hp2011"), root / "raw_data/measurements"
    shutil.copytree(resources.PRINTED_SETS / "hp2011", root / "raw_data/phases")
    folder.mkdir()
    _brackets(truth).to_csv(folder / "runs.csv", index=False)
    anchored = ["kyanite", "calcite", "quartz"]
    enthalpies = [truth[name].enthalpy(1e5, 298.15) for name in anchored]
    pd.DataFrame({"study": "Calorimeter", "phase": anchored, "dfH_J_per_mol": enthalpies}).assign(
        dfH_err_J_per_mol=1500
    ).to_csv(folder / "enthalpies.csv", index=False)
    citations = [(AWKWARD[0], AWKWARD[0], "javascript:1"), ("Lab A", "A (2020) Runs.", "10.1/a")]
    studies = pd.DataFrame(citations, columns=["study", "citation", "doi"])
    studies.to_csv(root / "raw_data/studies.csv", index=False)
    absent = "mineral,formula,reason\nanatase,TiO2,No brackets\nkyanite,Al2SiO5,Since added\n"
    (root / "raw_data/absent_minerals.csv").write_text(absent)
    common = {"phase_files": ["raw_data/phases"], "compare": "hp2011"}
    others = ["corundum", "quartz", "calcite", "wollastonite", "H2O", "CO2", "fluid"]
    free = {"andalusite": {"H0": {"free": True}}}
    config = {
        "errors": {"bracket": {"P_bar": 100, "T_K": 3, "x": 0.01, "model": 20}},
        "fits": {
            "joint": {**common, "phases": AL2SIO5 + others, "free": ["enthalpy"]},
            "pair": {**common, "title": "Two phases", "phases": AL2SIO5[:2], "parameters": free},
        },
        "diagrams": DIAGRAMS,
    }
    config["fits"]["joint"]["parameters"] = {"sillimanite": {"S0": {"error": 1}}}
    (root / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


@cache
def fitted(base: Path) -> Path:
    """Write and fit the project, once, in a folder under `base`."""
    root = base / "reported"
    _write(root)
    config = load_config(root / "config.yaml")
    measurements = ingest(config, root)
    for fit, folder in {"joint": "dataset", "pair": "systems/pair"}.items():
        store.save(retrieve(config, fit, measurements, root), root / "results" / folder)
    return root


def run_stage(command, root, *arguments):
    options = ["--config", root / "config.yaml", "--results", root / "results"]
    command.main([*arguments, *map(str, options)], standalone_mode=False)
