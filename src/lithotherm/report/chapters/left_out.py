"""What the fit down-weights or leaves out: outliers, excluded rows and absent minerals."""

import pandas as pd

from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables.reading import read_tables
from lithotherm.report import numbers
from lithotherm.report.site import Site

ORDER = 86
ABSENT = "raw_data/absent_minerals.csv"
_COLUMNS = ("mineral", "formula", "reason")


def write(site: Site) -> None:
    rows = site.dataset.residuals
    outliers = rows[rows["outlier"]].sort_values("weight", kind="stable")
    lead = (
        "These rows miss the fit by so much, even after their study's offsets, that they are "
        "down-weighted. They stay in the fit, and the worst come first."
    )
    site.page(
        "outliers.html", "measurements.html", "Outliers", "Outliers", rows=outliers, lead=lead
    )

    excluded = rows[~rows["used"]]
    reasons = (
        excluded["reason"].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    )
    columns = {"reason": "Reason", "count": "Rows"}
    table = site.table(reasons.reset_index(), "tables/exclusions.csv", columns)
    site.page(
        "exclusions.html", "exclusions.html", "Exclusions", "Exclusions", rows=excluded, table=table
    )

    absent = _absent(site)
    headings = {name: name.capitalize() for name in _COLUMNS}
    omitted = site.dataset.tables.get("omitted", pd.DataFrame())
    site.page(
        "absent.html",
        "absent.html",
        "Absent minerals",
        menu="Absent minerals",
        absent=site.table(absent, "tables/absent.csv", headings, {"formula": numbers.formula}),
        omitted=site.table(omitted, "dataset/omitted.csv", {"phase": "Phase", "reason": "Reason"}),
    )


def _absent(site: Site) -> pd.DataFrame:
    """Return the minerals listed as absent, less those that have been added since."""
    faults: list[Fault] = []
    paths = [path] if (path := site.root / ABSENT).is_file() else []
    records = [
        record
        for table in read_tables(paths, ["mineral"], faults, site.root)
        for _, record in table.records(_COLUMNS, ["mineral", "reason"], faults)
    ]
    if faults:
        raise InputError(faults)
    return pd.DataFrame([r for r in records if r["mineral"] not in site.dataset], columns=_COLUMNS)
