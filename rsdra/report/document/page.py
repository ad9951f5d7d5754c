"""This module turns a run's folder into one HTML page that needs no other file."""

import base64
import io
import re
import shlex
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure
from rich.table import Table

from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.sobol import Sobol
from rsdra.analyses.stored import AnyResult, SingleResult, load_result, study_in
from rsdra.api import Study
from rsdra.core.errors import InputError
from rsdra.core.files import write_bytes
from rsdra.report.document.blocks import PAGE_WIDTH, Plot
from rsdra.report.document.opening import merged_warnings, sentences_of
from rsdra.report.document.sections import sections_of
from rsdra.runs.archive import read_folder
from rsdra.runs.folder import REPORT
from rsdra.runs.manifest import STUDY
from rsdra.runs.results import Saved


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
        The page's path.
    """
    result, folder = load_result(folder), Path(folder)
    manifest = read_folder(folder, with_points=False).manifest
    if isinstance(result, Saved) and not result.finished:
        remedy = (
            "is one shard; `rsdra merge` it"
            if manifest["shard"]
            else "has not finished; its command resumes it"
        )
        raise InputError(f"the run {remedy}", file=folder)
    study = study_in(folder, manifest, Study)
    answer, *others = sections_of(result, study, manifest)
    every = result.all_warnings() if isinstance(result, Saved) else list(result.warnings)
    merged = merged_warnings(result, every)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rsdra.report.document", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("page.html.jinja").render(
        title=result.title or "Reliability study",
        trustworthy=result.trustworthy,
        sentences=sentences_of(result, study),
        warnings=merged,
        every_warning=every if set(every) != set(merged) else [],
        answer=list(map(_block, answer.blocks)),
        sections=[(section.heading, list(map(_block, section.blocks))) for section in others],
        command=_command(result, study, manifest),
        manifest=manifest,
        study=_compact(manifest["study"]),
    )
    path = Path(out) if out else folder / REPORT
    if path.suffix.lower() not in (".html", ".htm"):  # which also keeps it off the run's own files
        raise InputError("end the page's name in .html", file=path)
    write_bytes(path, page.encode(errors="replace"))
    return path


def _command(result: AnyResult | SingleResult, study: Study, manifest: Mapping[str, Any]) -> str | None:
    own = f" --model {shlex.quote(option)}" if isinstance(option := manifest.get("model_option"), str) else ""
    if manifest["stand_ins"] and not own:
        return None
    values = {} if isinstance(result, Saved) else result.variables
    changed = (
        f" --set {name}={value!r}" for name, value in values.items() if value != study.variables[name].nominal
    )
    samples = (
        f" --samples {result.samples}" if isinstance(result, Sobol | Collapse) and result.samples else ""
    )
    return f"rsdra {manifest['command']} {STUDY}{own}{samples}{''.join(changed)}"


def _compact(toml: str) -> str:
    """Put each list of the TOML text on one line, and drop its blank lines."""
    return re.sub(
        r"\n\n+", "\n", re.sub(r",\n +", ", ", re.sub(r",\n *\]", "]", re.sub(r"\[\n +", "[", toml)))
    )


def _block(block: Any) -> dict[str, Any]:
    """Describe a block for the template. The terminal's tables serve here too, so the two cannot differ."""
    if isinstance(block, Plot):
        percent = 100 * block.size[0] / PAGE_WIDTH
        if block.size[0] < PAGE_WIDTH:
            percent -= 0.6  # leaves room for the space between plots that stand side by side
        return {"kind": "plot", "caption": block.caption, "image": _image(block), "width": round(percent, 1)}
    if isinstance(block, Table):
        columns = [(str(column.header), column.justify) for column in block.columns]
        rows = zip(*([str(cell) for cell in column.cells] for column in block.columns), strict=True)
        return {"kind": "table", "columns": columns, "rows": list(rows), "has_headings": block.show_header}
    return {"kind": "heading" if block.style == "bold" else "text", "text": str(block)}


def _image(plot: Plot) -> str:
    """Draw the plot as an SVG in base64. As an image, it can neither run a script nor clash with another."""
    drawing = io.BytesIO()
    style: Any = {"svg.hashsalt": "rsdra", "font.size": 9.5, "text.usetex": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=plot.size, layout="constrained")
        plot.draw(ax=figure.add_subplot())
        figure.savefig(drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return base64.b64encode(drawing.getvalue()).decode()
