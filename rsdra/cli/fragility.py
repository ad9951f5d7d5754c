"""`rsdra fragility` fits each limit state's probability against intensity."""

from functools import partial
from typing import Annotated, Any

import typer

from rsdra.cli import options


def fragility(
    file: options.StudyFile = None,
    example: options.Example = None,
    method: Annotated[str | None, typer.Option(metavar="M", help="ida (the default) or stripes.")] = None,
    intensity: options.Intensity = None,
    period: options.Period = None,
    periods: options.Periods = None,
    levels: Annotated[
        str | None, typer.Option(metavar="A,B,…", help="Intensities in g (ten, around the capacity).")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Structures a record and level (24).")
    ] = None,
    hazard: options.Hazard = None,
    hazard_years: options.HazardYears = None,
    hazard_curve: options.HazardCurve = None,
    hazard_unit: options.HazardUnit = None,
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
    from rsdra.cli.job import do_job
    from rsdra.report.fragility import render_fragility

    choices: dict[str, Any] = {"method": method, "intensity": intensity}  # the study validates them
    job = partial(
        study.fragility_curves,
        period=period,
        periods=options.numbers(periods, "--periods"),
        levels=options.numbers(levels, "--levels"),
        samples=samples,
        hazard=hazard,
        hazard_years=hazard_years,
        hazard_curve=hazard_curve,
        hazard_unit=hazard_unit,
        seed=seed,
        **choices,
    )
    do_job(
        job,
        render_fragility,
        as_json,
        jobs=jobs,
        out=out,
        overwrite=overwrite,
        shard=shard,
        scheduler=scheduler,
    )
