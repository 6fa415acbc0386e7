"""Helgeson's own retrieval beside the statistical fits and his Table 8; and his estimators."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from markupsafe import Markup

from lithotherm.core.constants import P_REF, T_REF
from lithotherm.dataset import Dataset
from lithotherm.dataset.printed import load_printed
from lithotherm.estimation import minerals, rules, trials
from lithotherm.io import files
from lithotherm.models.pure.helgeson import _helgeson_order
from lithotherm.phases import PhaseSet
from lithotherm.report.links import anchor
from lithotherm.report.scores import two_places
from lithotherm.report.settings import Disorder
from lithotherm.report.site import Site
from lithotherm.report.tables import Format

ORDER = 45
_KINDS = ("all", "bracket")  # of the rows that are scored


def write(site: Site) -> None:
    own = {n: d for n, d in site.systems.items() if d.metadata.get("compare") == minerals.PRINTED}
    if not own:
        return
    chains = {name: dataset for name, dataset in own.items() if "chain" in dataset.tables}
    refits = {name: dataset for name, dataset in own.items() if name not in chains}
    printed = load_printed(minerals.PRINTED, site.root).phase_set
    settings = site.config.section("helgeson")
    levels = _aluminium_levels(site.dataset.determined_phases(), printed)
    site.page(
        "helgeson.html",
        "helgeson.html",
        "The retrieval of Helgeson et al. (1978)",
        menu="Helgeson",
        scores=pd.DataFrame([_scores(name, dataset) for name, dataset in own.items()]),
        score_formats=_score_formats(own),
        printed_only=settings.printed_only,
        chains={
            name: (_enthalpies(chain, refits, site.dataset, printed), chain.tables["steps"])
            for name, chain in chains.items()
        },
        levels=levels,
        level=levels["offset"].median(),
        disorder=pd.DataFrame(
            [_folding(printed, name, law) for name, law in settings.disorder.items()]
        ),
        estimators=trials.summary(),
        trials=pd.concat(map(trials.trials, rules.QUANTITIES), ignore_index=True),
    )


def _enthalpy(phases: PhaseSet, name: str) -> float:
    """Return the enthalpy of formation, in kJ/mol; NaN if there is no such phase."""
    phase = phases.pure.get(name)
    return float(phase.evaluate("enthalpy", P_REF, T_REF)) / 1000 if phase else np.nan


def _scores(name: str, dataset: Dataset) -> dict[str, object]:
    scores = dataset.tables["scores"].set_index("kind").reindex(_KINDS)
    row: dict[str, object] = {"fit": name}
    for kind, score in scores.iterrows():
        row |= {f"{kind}_{key}": score[key] for key in ("rows", "rms_z", "compared_rms_z")}
    return row


def _score_formats(fits: Mapping[str, Dataset]) -> dict[str, Format]:
    def link(name: str) -> Markup:
        return anchor(f"systems/{files.slug(name)}.html", fits[name].metadata["title"])

    formats: dict[str, Format] = {"fit": link}
    for kind in _KINDS:
        formats |= dict.fromkeys([f"{kind}_rms_z", f"{kind}_compared_rms_z"], two_places)
        formats[f"{kind}_rows"] = "{:.0f}".format
    return formats


def _enthalpies(
    chain: Dataset, refits: Mapping[str, Dataset], joint: Dataset, printed: PhaseSet
) -> pd.DataFrame:
    """Return each retrieved phase's enthalpy in Table 8, and the others' differences from it."""
    rows = []
    determined = joint.determined_phases()
    for row in chain.tables["chain"].itertuples():
        table_8 = _enthalpy(printed, row.phase)
        refit = max(refits.values(), key=lambda d: _runs_with(d, row.phase), default=joint)
        rows.append(
            {
                "system": row.system,
                "phase": row.phase,
                "table_8": table_8,
                "chain": row.enthalpy / 1000 - table_8,
                "worst_error": row.worst_error / 1000,
                "system_fit": _enthalpy(refit.phase_set, row.phase) - table_8,
                "joint_fit": _enthalpy(determined, row.phase) - table_8,
            }
        )
    return pd.DataFrame(rows)


def _runs_with(dataset: Dataset, name: str) -> int:
    rows = dataset.residuals
    return sum(name in phases.split("; ") for phases in rows["phases"][rows["used"]])


def _aluminium_levels(fitted: PhaseSet, printed: PhaseSet) -> pd.DataFrame:
    """Return the fitted less the printed enthalpy of the minerals of Al alone, per mole of Al."""
    rows = [
        (name, (_enthalpy(fitted, name) - _enthalpy(printed, name)) / phase.elements["Al"])
        for name, phase in printed.pure.items()
        if name in fitted.pure and phase.elements.keys() - {"Si", "O", "H"} == {"Al"}
    ]
    return pd.DataFrame(rows, columns=["phase", "offset"])


def _folding(printed: PhaseSet, name: str, disorder: Disorder) -> dict[str, object]:
    """Compare the enthalpy of disorder in a printed Cp with that of its law, over its range."""
    phase, ordered = printed.pure[name], printed.pure[disorder.ordered]
    T = np.linspace(T_REF, phase.limits.T_max, 100)
    folded = phase.evaluate("enthalpy", P_REF, T) - ordered.evaluate("enthalpy", P_REF, T)
    law = (disorder.law, T, disorder.T_K, disorder.H)
    return {
        "phase": name,
        "T_max": T[-1],
        "order": _helgeson_order.order(*law)[-1],
        "enthalpy": folded[-1],
        "largest_difference": np.abs(folded - _helgeson_order.disorder_enthalpy(*law)).max(),
    }
