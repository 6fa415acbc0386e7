"""The table of studies, and a page for each study and each pool."""

from collections import defaultdict
from urllib.parse import quote

import pandas as pd
from markupsafe import Markup

from lithotherm.core import names
from lithotherm.measurements.studies import read_studies, split_pool
from lithotherm.report import numbers, scores
from lithotherm.report.site import Site
from lithotherm.report.tables import Format

ORDER = 12
_OFFSETS = {"P": "pressure", "T": "temperature", "value": "value", "scale": "pressure scale"}


def write(site: Site) -> None:
    rows = site.dataset.residuals
    credits = {names.key(row["study"]): row for row in read_studies(site.root).to_dict("records")}
    table = scores.tally_table(site, scores.tally(rows, rows["study"]), "tables/studies.csv", True)
    positions = rows.groupby("study").indices
    pools: dict[str, list[str]] = defaultdict(list)
    for entry in positions:
        for member in split_pool(entry):
            pools[member] += [entry] * (member != entry)
    pooled_only = sorted(set(pools) - set(positions))
    site.page("studies.html", "studies.html", "Studies", "Studies", table=table, pooled=pooled_only)
    offsets, support = (_by_study(site, name) for name in ("offsets", "support"))
    for study in sorted(site.link.studies):
        address, entries = site.link.study_page(study), [study, *pools.get(study, [])]
        assert address
        own = rows.iloc[sorted(at for entry in entries for at in positions.get(entry, []))]
        site.page(
            address,
            "study.html",
            study,
            credits=[_credit(name, credits.get(names.key(name), {})) for name in split_pool(study)],
            pools=pools.get(study, []),
            offsets=_offsets(site, offsets.get(study)),
            support=_support(site, support.get(study)),
            rows=own,
            without=[] if pools.get(study) else ["study"],
        )


def _by_study(site: Site, table: str) -> dict[str, pd.DataFrame]:
    tables = site.dataset.tables
    return dict(iter(tables[table].groupby("study"))) if table in tables else {}


def _credit(name: str, record: dict[str, str]) -> dict[str, str]:
    doi = record.get("doi", "")
    address = f"https://doi.org/{quote(doi.removeprefix('https://doi.org/'))}" if doi else ""
    return record | {"study": name, "address": address}


def _offsets(site: Site, rows: pd.DataFrame | None) -> Markup | None:
    if rows is None:
        return None
    shown = rows.assign(size=list(map(numbers.with_error, rows["size"], rows["size_error"])))
    columns = {"kind": "Kind", "offset": "Offset in", "size": "Size ± 1 σ", "unit": "Unit"}
    columns["z"] = "In widths of its prior"
    formats: dict[str, Format] = {"kind": site.link.kind, "z": numbers.signed}
    formats["offset"] = lambda name: _OFFSETS.get(name, str(name))
    return site.table(shown, "dataset/offsets.csv", columns, formats)


def _support(site: Site, rows: pd.DataFrame | None) -> Markup | None:
    if rows is None:
        return None
    columns = {"phase": "Phase", "parameter": "Parameter", "share": "This study's share"}
    ranked = rows.sort_values("share", ascending=False, kind="stable")
    return site.table(ranked, "dataset/support.csv", columns, {"share": numbers.percent})
