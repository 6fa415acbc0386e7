"""The files for other programs, and what each format holds."""

from pathlib import PurePosixPath

import pandas as pd

from lithotherm import exports
from lithotherm.report.site import Site
from lithotherm.retrieval.settings import JOINT

ORDER = 85
_ERROR = "largest_error_J_per_mol"
_COLUMNS = {
    "phase": "Phase",
    "name": "Name in the file",
    "status": "Status",
    _ERROR: "Largest error in G (J/mol)",
    "range": "Over",
    "note": "Note",
}


def write(site: Site) -> None:
    index = site.read("exports/index")
    if index is None:
        return
    index = index.sort_values("fit", key=lambda fits: fits != JOINT, kind="stable")
    groups = index.groupby(["fit", "format"], sort=False)["file"]
    formats = [_describe(site, fit, name, list(paths)) for (fit, name), paths in groups]
    skipped = site.read("exports/skipped")
    reasons = [] if skipped is None else list(skipped["reason"])
    site.page(
        "exports.html", "exports.html", "Exports", menu="Exports", formats=formats, skipped=reasons
    )


def _describe(site: Site, fit: str, name: str, paths: list[str]) -> dict[str, object]:
    listing = f"exports/{PurePosixPath(paths[0]).parent / exports.contents_file(name)}"
    texts = dict.fromkeys(["phase", "name", "note"], str)
    contents = pd.read_csv(site.results / listing, converters=texts)
    contents["range"] = [
        f"{row.T_min_K:.0f}-{row.T_max_K:.0f} K, "
        f"{row.P_min_Pa / 1e9:.2g}-{row.P_max_Pa / 1e9:.2g} GPa"
        if row.status != "left out"
        else ""
        for row in contents.itertuples()
    ]
    inexact = contents[contents["status"] != "exact"].sort_values(_ERROR, ascending=False)
    errors = contents.loc[contents["status"] == "projected", _ERROR]
    return {
        "title": exports.title(name) + ("" if fit == JOINT else f", of the system {fit}"),
        "counts": {
            k: int((contents["status"] == k).sum()) for k in ("exact", "projected", "left out")
        },
        "errors": (errors.median(), errors.max()) if len(errors) else None,
        "files": [(PurePosixPath(path).name, site.download(f"exports/{path}")) for path in paths],
        "table": site.table(inexact, listing, _COLUMNS),
    }
