"""`rsdra collapse` finds the intensity at which each record collapses the frame."""

from functools import partial
from typing import Annotated, Any

import typer

from rsdra.cli import options


def collapse(
    file: options.StudyFile = None,
    more: options.MoreRecords = None,
    example: options.Example = None,
    records: options.Records = None,
    samples: options.Structures = None,
    p695: Annotated[
        str | None, typer.Option(metavar="CATEGORY", help="Judge by FEMA P-695: Dmax, Dmin, Cmax, …")
    ] = None,
    intensity: options.Intensity = None,
    period: options.Period = None,
    periods: options.Periods = None,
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
    """Find each record's collapse intensity, the fragility that they make, and FEMA P-695's verdict."""
    study, records = options.open_with_records(file, example, records, more)
    from rsdra.cli.job import do_job
    from rsdra.report.collapse import render_collapse

    choices: dict[str, Any] = {
        "intensity": intensity,
        "period": period,
        "periods": options.numbers(periods, "--periods"),
    }
    choices |= {
        "hazard": hazard,
        "hazard_years": hazard_years,
        "hazard_curve": hazard_curve,
        "hazard_unit": hazard_unit,
        "p695": p695,
        "seed": seed,
    }
    job = partial(study.with_means(options.assignments(means)).collapse, records, samples, **choices)
    do_job(
        job,
        render_collapse,
        as_json,
        jobs=jobs,
        out=out,
        overwrite=overwrite,
        shard=shard,
        scheduler=scheduler,
    )
