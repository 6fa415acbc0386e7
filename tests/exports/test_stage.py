"""The workflow's stage, its settings, and the report's chapter."""

import re

import pandas as pd
import pytest

from lithotherm import InputError, exports
from lithotherm.dataset import store
from lithotherm.report.writing import write_report
from lithotherm.workflow.config import load_config
from lithotherm.workflow.jobs.exports import command


def test_the_stage_writes_every_format_and_the_report_links_each_file(released, tmp_path):
    results, config = tmp_path / "results", tmp_path / "config.yaml"
    config.write_text("exports: {mine: [tdb]}\n")
    store.save(released, results / "dataset")
    store.save(store.load("hp2011"), results / "systems" / "mine")
    command.main(["--config", str(config), "--results", str(results)], standalone_mode=False)
    index = pd.read_parquet(results / "exports" / "index.parquet")
    assert set(index.loc[index["fit"] == "joint", "format"]) == set(exports.available())
    assert "systems/mine/tdb/lithotherm.tdb" in set(index["file"])

    write_report(load_config(config), tmp_path, results, ("exports",))
    page = (results / "report" / "exports.html").read_text()
    links = set(re.findall(r'href="(files/exports/[^"]+)"', page))
    assert links == {f"files/exports/{file}" for file in index["file"]}
    assert all((results / "report" / link).is_file() for link in links)


def test_a_misspelt_format_in_the_config_is_refused(tmp_path):
    (tmp_path / "config.yaml").write_text("exports: {melts: [perplx]}\n")
    with pytest.raises(InputError, match='"perplx" is not a format. Did you mean "perplex"'):
        load_config(tmp_path / "config.yaml")
