"""What a chapter uses to write its pages."""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import pandas as pd
from markupsafe import Markup

from lithotherm.dataset import Dataset, store
from lithotherm.dataset.printed import load_printed
from lithotherm.diagrams.settings import batches
from lithotherm.io import files
from lithotherm.report import numbers, tables
from lithotherm.report.links import Links, anchor
from lithotherm.report.measurements import MeasurementTables
from lithotherm.retrieval.settings import JOINT, Config

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Page:
    address: str
    template: str
    title: str
    values: Mapping[str, Any]


class Site:
    """The report while it is written. Addresses are relative to its folder, on every page."""

    def __init__(self, config: Config, root: Path, results: Path, folder: Path) -> None:
        """`root` holds raw_data; `results` is read; the site is written into `folder`."""
        self.config, self.root, self.results, self.folder = config, root, results, folder
        self.dataset = store.load(results / "dataset")
        self.link = Links(self.dataset)
        self.menu: list[tuple[str, str]] = []
        self.shown_chapters: set[str] = set()
        self._pages: list[Page] = []
        self._templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(_HERE / "templates"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.globals |= {"site": self, "link": self.link, "anchor": anchor}
        self._templates.tests["known"] = pd.notna
        self._templates.filters |= {
            "number": numbers.significant,
            "with_error": numbers.with_error,
            "percent": numbers.percent,
            "formula": numbers.formula,
            "slug": files.slug,
        }

    @cached_property
    def systems(self) -> dict[str, Dataset]:
        """The per-system fits that have been built."""
        folders = {n: self.results / "systems" / n for n in self.config.fits if n != JOINT}
        return {n: store.load(f) for n, f in folders.items() if (f / store.METADATA).is_file()}

    @cached_property
    def figure_index(self) -> pd.DataFrame:
        """A row for each figure that has been drawn; `folder` is within the results."""
        found = [
            index.assign(folder=batch.folder)
            for batch in batches(self.config.section("diagrams"), self.config.fits).values()
            if (index := self.read(f"{batch.folder}/index")) is not None and len(index)
        ]
        columns = ["diagram", "kind", "dataset", "chapter", "featured", "phases", "reaction"]
        return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=columns)

    @cached_property
    def reference(self) -> Dataset | None:
        """The printed set that the joint fit is compared with."""
        return self.printed(self.dataset)

    @cached_property
    def measurements(self) -> MeasurementTables:
        """Shows rows of the joint fit's residuals: `site.measurements.table(rows)`."""
        return MeasurementTables(self, self.dataset, "dataset")

    def printed(self, fit: Dataset) -> Dataset | None:
        """Return the printed set that a fit is compared with, if there is one."""
        name = fit.metadata.get("compare")
        return load_printed(name, self.root) if name else None

    def read(self, name: str) -> pd.DataFrame | None:
        """Return a table of the results, such as "dataset/scores"; None if it was not built."""
        path = self.results / f"{name}.parquet"
        return pd.read_parquet(path) if path.is_file() else None

    def page(self, address: str, template: str, title: str, menu: str = "", **values: Any) -> None:
        """Add a page such as "melts.html"; `menu` is its label in the menu, if it has one."""
        self._pages.append(Page(address, template, title, values))
        if menu:
            self.menu.append((address, menu))

    def download(self, name: str) -> str | None:
        """Copy a file of the results into the site and return its address; None if it is absent."""
        source = self.results / name
        if not (target := self.folder / "files" / name).exists():
            if not source.is_file():
                return None
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        return self._address(name)

    def save(self, table: pd.DataFrame, file: str) -> str:
        """Return the address of a CSV file of the results; if there is none, write the table."""
        if (address := self.download(file)) is None:
            with files.atomic_file(self.folder / "files" / file) as draft:
                files.spreadsheet_safe(table).to_csv(draft, index=False, lineterminator="\n")
        return address or self._address(file)

    def table(
        self,
        table: pd.DataFrame,
        file: str,
        columns: Mapping[str, str] | None = None,
        formats: Mapping[str, tables.Format] | None = None,
        search: bool = False,
    ) -> Markup:
        """Return a table that says that it is rounded, and links to its full file.

        `file` is a CSV file of the results, such as "dataset/scores.csv"; if there is none such,
        the table is written under that name. `columns` maps those to show to their headings.
        Columns named phase, phases, reaction, study or subject become links.
        """
        if table.empty:
            return tables.NONE
        address = self.save(table, file)
        headings = columns or {
            name: tables.heading(name) for name in table if table[name].ne("").any()
        }
        linked = ("phase", "phases", "reaction", "study", "subject")
        styles = {name: getattr(self.link, name) for name in linked if name in headings}
        styles = {name: style for name, style in styles.items() if table[name].dtype.kind == "O"}
        html = tables.table_html(table, headings, {**styles, **(formats or {})})
        return self.part(
            "table", html=html, address=address, search=search, rows=len(table), note=""
        )

    def figures(self, chapter: str) -> Markup:
        """Return the figures of a chapter, with their captions and tables."""
        self.shown_chapters.add(chapter)
        chosen = self.figure_index[self.figure_index["chapter"] == chapter]
        return Markup("\n").join(self.figure(row) for row in chosen.itertuples())

    def figure(self, row: Any, titled: bool = True) -> Markup:
        """Return the figure of one row of `figure_index`."""
        image = f"{row.folder}/{row.file}"
        others = filter(None, row.formats.split("; "))
        stems = {
            heading: f"{row.folder}/{stem}" for heading, stem in json.loads(row.tables).items()
        }
        return self.part(
            "figure",
            row=row,
            titled=titled,
            address=self.download(image),
            formats={s: self.download(f"{image.removesuffix('png')}{s}") for s in others},
            tables={h: self.table(self.read(stem), f"{stem}.csv") for h, stem in stems.items()},
        )

    def thumbnails(self, rows: pd.DataFrame) -> Markup:
        """Return small copies of some figures of `figure_index`, each a link to the full one."""
        shown = [(row, self.download(f"{row.folder}/{row.file}")) for row in rows.itertuples()]
        return self.part("thumbnails", shown=shown)

    def part(self, template: str, **values: Any) -> Markup:
        """Return a piece of a page, from templates/parts."""
        return Markup(self._templates.get_template(f"parts/{template}.html").render(values))

    def _address(self, file: str) -> str:
        return quote(f"files/{file}")

    def finish(self) -> None:
        """Write the pages, now that the menu is known."""
        shutil.copytree(_HERE / "static", self.folder / "static", copy_function=shutil.copyfile)
        for page in self._pages:
            path = self.folder / page.address
            path.parent.mkdir(parents=True, exist_ok=True)
            template = self._templates.get_template(page.template)
            html = template.render({**page.values, "title": page.title, "here": page.address})
            path.write_text(html, "utf-8")
