"""The studies that measurements come from, and their citations."""

from pathlib import Path

import pandas as pd

from lithotherm.core import names
from lithotherm.core.errors import Fault, InputError
from lithotherm.io.tables.reading import read_tables

COLUMNS = ("study", "citation", "doi", "compiled_by", "licence", "note")
PLACES = ("raw_data/studies.csv", "raw_data/studies")


def split_pool(study: str) -> list[str]:
    """Return the studies that an entry such as "A; B; C" names."""
    return [name for part in study.split(";") if (name := part.strip())]


def read_studies(root: str | Path = ".") -> pd.DataFrame:
    """Return a project's citations, a row a study. Not every study need have one.

    Where several rows name one study, the later ones fill the blanks of the first.
    """
    faults: list[Fault] = []
    studies: dict[str, dict[str, str]] = {}
    paths = [path for place in PLACES if (path := Path(root, place)).exists()]
    for table in read_tables(paths, ["study"], faults, root):
        for _, record in table.records(COLUMNS, ["study"], faults):
            first = studies.setdefault(names.key(record["study"]), record)
            first.update({column: record[column] for column in COLUMNS if not first[column]})
    if faults:
        raise InputError(faults)
    return pd.DataFrame(list(studies.values()), columns=list(COLUMNS), dtype=object)
