"""A Frictionless data package: the dataset as plain tables, with its sources and licences."""

import hashlib
import json
from typing import Any

import pandas as pd

from lithotherm.core import names, resources
from lithotherm.dataset import store
from lithotherm.exports.base import ENTHALPY_CONVENTION, Export, Files
from lithotherm.io import files
from lithotherm.measurements.studies import PLACES, read_studies, split_pool

TITLE = "Frictionless data package"

_LICENCE = {
    "name": "CC-BY-4.0",
    "path": "https://creativecommons.org/licenses/by/4.0/",
    "title": "Creative Commons Attribution 4.0 International",
}
_TYPES = {"f": "number", "i": "integer", "u": "integer", "b": "boolean"}
_DESCRIPTIONS = {
    "phases": "Each phase's formula or end-members, its model and its range, in K and Pa.",
    "end_members": "The site formula and the parents of each end-member of a solution on sites.",
    "parameters": "Each parameter's value and standard deviation in SI, its status and source.",
    "covariance": "The covariance of the fitted parameters, in SI; a column is phase:parameter.",
    "measurements": "Each measurement in SI, with its misfit and weight, or why it was not fitted.",
    "studies": "The citation, compiler and own licence, where one is stated, of each source.",
    "left_out": "The phases that the measurements do not determine.",
}
_KEYS = {"parameters": ["phase", "parameter"], "covariance": ["phase", "parameter"]}


def write(export: Export) -> Files:
    export.pure(lambda phase: export.enter(phase, phase.key, phase.limits))
    export.solutions(lambda phase: export.enter(phase, phase.key, phase.limits), on_sites=True)
    tables = _tables(export)
    written = {
        name: files.spreadsheet_safe(table).to_csv(index=False, lineterminator="\n").encode()
        for name, table in tables.items()
    }
    models = sorted({entry.phase.model_name for entry in export.entries.values()})
    package = {
        "profile": "tabular-data-package",
        "name": f"lithotherm-{files.slug(export.dataset.name)}",
        "title": f"lithotherm: {export.dataset.metadata.get('title', export.dataset.name)}",
        "version": export.version,
        "description": (
            f"An internally consistent thermodynamic dataset. {ENTHALPY_CONVENTION} Units: SI. "
            f"Models: {', '.join(models)}. The licence covers the selection, the arrangement and "
            "the fitted values. Measurements remain their authors', and keep their credit. Text "
            "that a spreadsheet would take for a formula begins with an added apostrophe."
        ),
        "keywords": ["thermodynamics", "minerals", "melts", "phase equilibria"],
        "licenses": [_LICENCE],
        "sources": [_source(study) for study in tables["studies"].to_dict("records")],
        "resources": [_resource(name, tables[name], written[name]) for name in tables],
    }
    descriptor = json.dumps(package, indent=1, ensure_ascii=False) + "\n"
    return {"datapackage.json": descriptor, **{f"{k}.csv": text for k, text in written.items()}}


def _tables(export: Export) -> dict[str, pd.DataFrame]:
    parameters = export.dataset.parameters.reset_index()
    parameters = parameters[parameters["phase"].isin(export.entries)]
    covariance = export.covariance()
    covariance.columns = [f"{phase}:{parameter}" for phase, parameter in covariance.index]
    measurements = export.dataset.residuals
    cited = [*measurements.get("study", []), *parameters["source"]]
    solutions = [one for one in export.phases.solutions.values() if one.key in export.entries]
    tables = {
        "phases": pd.DataFrame(store.describe(entry.phase) for entry in export.entries.values()),
        "end_members": pd.DataFrame(row for one in solutions for row in store.end_members(one)),
        "parameters": parameters,
        "covariance": covariance.reset_index(),
        "measurements": measurements,
        "studies": _studies(export, {name for pool in set(cited) for name in split_pool(pool)}),
        "left_out": pd.DataFrame(export.left_out.items(), columns=["phase", "reason"]),
    }
    return {name: table for name, table in tables.items() if len(table) or name == "studies"}


def _studies(export: Export, cited: set[str]) -> pd.DataFrame:
    """Return the rows of the project's studies that are cited; outside one, of the shipped ones."""
    is_project = any((export.root / place).exists() for place in PLACES)
    known = read_studies(export.root if is_project else resources.PROJECT)
    rows = {names.key(row["study"]): row for row in known.to_dict("records")}
    measured = {
        n for pool in set(export.dataset.residuals.get("study", [])) for n in split_pool(pool)
    }
    found = {
        names.key(name): rows.get(names.key(name), {"study": name})
        for name in sorted(cited)
        if name in measured or names.key(name) in rows
    }
    return pd.DataFrame(found.values(), columns=known.columns, dtype=object).fillna("")


def _source(study: dict[str, str]) -> dict[str, str]:
    link = {"path": f"https://doi.org/{study['doi']}"} if study["doi"] else {}
    return {"title": study["citation"] or study["study"], **link}


def _resource(name: str, table: pd.DataFrame, content: bytes) -> dict[str, Any]:
    labels = files.spreadsheet_safe(table.head(0)).columns
    fields = [
        {"name": label, "type": _TYPES.get(dtype.kind, "string")}
        for label, dtype in zip(labels, table.dtypes, strict=True)
    ]
    return {
        "profile": "tabular-data-resource",
        "name": name,
        "path": f"{name}.csv",
        "description": _DESCRIPTIONS[name],
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ","},
        "bytes": len(content),
        "hash": f"sha256:{hashlib.sha256(content).hexdigest()}",
        "schema": {"fields": fields, **({"primaryKey": _KEYS[name]} if name in _KEYS else {})},
    }
