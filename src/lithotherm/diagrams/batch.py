"""Draw the diagrams of one chapter into a folder, with the index that the report reads."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from lithotherm.core.errors import InputError, UnknownPhaseError
from lithotherm.dataset import Dataset
from lithotherm.diagrams import kinds
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.candidates import omitted
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.spec import Diagram
from lithotherm.io import files

INDEX = "index"
COLUMNS = [
    *("diagram", "kind", "dataset", "chapter", "featured", "title", "caption"),
    *("file", "width", "height", "formats", "phases", "reaction", "tables"),
]
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def draw_batch(
    diagrams: Mapping[str, Diagram], context: Context, folder: str | Path, chapter: str = ""
) -> pd.DataFrame:
    """Replace `folder` with these diagrams, and return their index: a row a figure."""
    rows, faults = [], []
    with files.atomic_folder(folder) as draft, matplotlib.rc_context(style.RC):
        for name, spec in diagrams.items():
            try:
                for drawing in _drawings(spec, context):
                    rows.append(_write(name, spec, drawing, draft) | {"chapter": chapter})
            except InputError as error:
                place = f"diagrams.{name}"
                faults += [replace(f, column=f.column or place) for f in error.faults]
        if faults:
            raise InputError(faults)
        index = pd.DataFrame(rows, columns=COLUMNS)
        files.write_table(index, draft / INDEX)
    return index


def _drawings(spec: Diagram, context: Context) -> Iterator[Drawing]:
    """Yield a diagram's drawings. One that needs a phase that the fit lacks becomes a note."""
    try:
        drawn = kinds.drawer(spec.kind)(spec, context)
        yield from [drawn] if isinstance(drawn, Drawing) else drawn
    except InputError as error:
        cause, reason = _excuse(context.load(spec.dataset), error)
        if not cause:
            raise
        figure, (axes,) = style.panels(size=(4, 0.1))
        axes.set_axis_off()
        axes.set_title(cause, color=style.GREY)
        yield Drawing(figure, spec.kind.replace("_", " ").capitalize(), f"{cause} {reason}")


def _excuse(dataset: Dataset, error: InputError) -> tuple[str, str]:
    """Return the cause and its details, if what a fit leaves out can explain an error."""
    if isinstance(error, UnknownPhaseError):
        for name, reason in omitted(dataset).items():
            if error.concerns(name):
                return f"Not drawn, as the fit leaves out {name}.", reason
    # A solution goes with its end-member, and a bulk with its phases: the error may name neither.
    fit = dataset.metadata.get("config", {}).get("fit", {})
    if cuts := [*fit.get("phases_off", ()), *fit.get("drop_studies", ())]:
        return "Not drawn, as the fit lacks what it needs.", f"{error} Left out: {'; '.join(cuts)}."
    return "", ""


def _write(name: str, spec: Diagram, drawing: Drawing, folder: Path) -> dict[str, object]:
    stem = ".".join(files.slug(part) for part in (name, drawing.name) if part)
    width, height = _write_png(drawing.figure, folder / f"{stem}.png")
    for suffix in spec.formats:
        drawing.figure.savefig(folder / f"{stem}.{suffix}", metadata=_UNDATED[suffix])
    tables = {h: f"{stem}.{files.slug(h.lower().replace(' ', '_'))}" for h in drawing.tables}
    for heading, file in tables.items():
        files.write_table(drawing.tables[heading], folder / file)
    return {
        "diagram": name,
        "kind": spec.kind,
        "dataset": spec.dataset,
        "featured": spec.featured,
        "title": drawing.title if drawing.name else spec.title or drawing.title,
        "caption": f"{spec.caption} {drawing.caption}".strip(),
        "file": f"{stem}.png",
        "width": width,
        "height": height,
        "formats": "; ".join(spec.formats),
        "phases": "; ".join(drawing.phases),
        "reaction": drawing.reaction,
        "tables": json.dumps(tables),
    }


def _write_png(figure: Figure, path: Path) -> tuple[int, int]:
    """Render once, and compress lightly: `savefig` takes half as long again."""
    canvas: Any = figure.canvas
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image.save(path, compress_level=3, dpi=(style.DPI, style.DPI))
    return image.size
