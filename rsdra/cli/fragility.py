"""`rsdra fragility`"""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from rsdra.cli import options
from rsdra.core.errors import InputError, quoted


def fragility(
    file: options.StudyFile = None,
    example: options.Example = None,
    method: Annotated[str | None, typer.Option(metavar="M", help="ida (the default) or stripes.")] = None,
    intensity: Annotated[
        str | None, typer.Option(metavar="sa|pga", help="Default: as in `normalise`, or sa.")
    ] = None,
    period: Annotated[float | None, typer.Option(metavar="S", help="Of Sa (the frame's first).")] = None,
    levels: Annotated[
        str | None, typer.Option(metavar="A,B,…", help="Intensities in g (ten, around the capacity).")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Structures a record and level (24).")
    ] = None,
    hazard: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Rows of intensity in g and annual rate of exceedance.")
    ] = None,
    means: options.Means = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    overwrite: options.OverwriteOut = False,
    shard: options.Shard = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Fit each limit state's probability against intensity, over a suite of records."""
    study = options.open_study(file, example).with_means(options.assignments(means))
    try:
        numbers = None if levels is None else [float(level) for level in levels.split(",")]
    except ValueError:
        raise InputError(f"{quoted(levels)} is not numbers between commas", "--levels") from None
    from rsdra.cli.job import do_job

    choices: dict[str, Any] = {"method": method, "intensity": intensity}  # the study validates them
    job = partial(
        study.fragility_curves,
        period=period,
        levels=numbers,
        samples=samples,
        hazard=hazard,
        seed=seed,
        **choices,
    )
    do_job(job, as_json, jobs=jobs, out=out, overwrite=overwrite, shard=shard, scheduler=scheduler)
