"""`rsdra merge` joins the shards of a job array."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType

from rsdra.cli import options


def merge(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="The shards' --out.", show_default=False)
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="For the whole run (the one DIR, if only one is given)."),
    ] = None,
    overwrite: options.Overwrite = False,
    jobs: options.Jobs = None,
    model: options.OwnModel = None,
    as_json: options.AsJson = False,
) -> None:
    """Put a job array's shards together into one result."""
    from rsdra.analyses import stored
    from rsdra.cli.job import do_job

    if out is None and len(folders) == 1 and any(folders[0].glob("shard-*")):
        out = folders[0]
    study = options.open_study(stored.shards_in(folders[0])[0] / "study.toml", None, model) if model else None
    do_job(partial(stored.merge, folders, study), _render, as_json, jobs=jobs, out=out, overwrite=overwrite)


def _render(result: Any) -> Iterator[RenderableType]:
    """Lay out the merged result as the command that made its shards would."""
    from rsdra.analyses.collapse.result import Collapse
    from rsdra.analyses.fragility.result import Fragility
    from rsdra.report.collapse import render_collapse
    from rsdra.report.fragility import render_fragility
    from rsdra.report.result import render_result

    if isinstance(result, Collapse):
        return render_collapse(result)
    if isinstance(result, Fragility):
        return render_fragility(result)
    return render_result(result)
