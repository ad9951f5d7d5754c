"""A run's folder as one HTML page that needs nothing else."""

import base64
import io
import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure
from rich.table import Table

from rsdra.analyses.stored import load_result, study_in
from rsdra.api import Study
from rsdra.core.errors import InputError
from rsdra.core.files import write_bytes
from rsdra.report.sections import Plot, sections_of
from rsdra.runs.archive import read_folder
from rsdra.runs.folder import REPORT
from rsdra.runs.manifest import STUDY


def write_report(folder: str | PathLike[str], out: str | PathLike[str] | None = None) -> Path:
    """Write a finished run's page, which needs no other file.

    Parameters
    ----------
    folder
        The run's `out`.
    out
        The page's file. By default report.html in that folder.

    Returns
    -------
    pathlib.Path
        Of the page.
    """
    result, folder = load_result(folder), Path(folder)
    manifest = read_folder(folder, with_points=False).manifest
    if not result.finished:
        remedy = (
            "is one shard; `rsdra merge` it"
            if manifest["shard"]
            else "has not finished; its command resumes it"
        )
        raise InputError(f"the run {remedy}", file=folder)
    answer, *others = sections_of(result, study_in(folder, manifest, Study), manifest)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rsdra.report", "."), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page = environment.get_template("page.html.jinja").render(
        title=result.title or "Reliability study",
        trustworthy=result.trustworthy,
        warnings=result.all_warnings(),
        answer=list(map(_block, answer.blocks)),
        sections=[(section.heading, list(map(_block, section.blocks))) for section in others],
        command=None if manifest["stand_ins"] else f"rsdra {manifest['command']} {STUDY}",
        manifest=manifest,
    )
    path = Path(out) if out else folder / REPORT
    if path.suffix.lower() not in (".html", ".htm"):  # which also keeps it off the run's own files
        raise InputError("end the page's name in .html", file=path)
    write_bytes(path, page.encode(errors="replace"))
    return path


def _block(block: Any) -> dict[str, Any]:
    """The terminal's tables serve the page too, so that the two cannot differ."""
    if isinstance(block, Plot):
        return {
            "kind": "plot",
            "caption": block.caption,
            "image": _image(block),
            "is_wide": block.size[0] > 5,
        }
    if isinstance(block, Table):
        columns = [(str(column.header), column.justify) for column in block.columns]
        rows = zip(*([str(cell) for cell in column.cells] for column in block.columns), strict=True)
        return {"kind": "table", "columns": columns, "rows": list(rows), "has_headings": block.show_header}
    return {"kind": "heading" if block.style == "bold" else "text", "text": str(block)}


def _image(plot: Plot) -> str:
    """As an image, an SVG can neither run a script nor share its names with another."""
    drawing = io.BytesIO()
    style: Any = {"svg.hashsalt": "rsdra", "font.size": 9.5, "text.usetex": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=plot.size, layout="constrained")
        plot.draw(ax=figure.add_subplot())
        figure.savefig(drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return base64.b64encode(drawing.getvalue()).decode()
