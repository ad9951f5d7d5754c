"""`rsdra run` finds the failure probability of each limit state."""

from functools import partial
from typing import Annotated, Any

import typer

from rsdra.cli import options


def run(
    file: options.StudyFile = None,
    example: options.Example = None,
    method: options.Method = None,
    scheme: Annotated[
        int | None, typer.Option(metavar="1|2", help="The response surface's final design.")
    ] = None,
    verify: options.Verify = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Sample exactly N.")] = None,
    sampling: Annotated[
        str | None, typer.Option(metavar="KIND", help="For monte-carlo: random, latin-hypercube or sobol.")
    ] = None,
    target_cov: options.TargetCov = None,
    max_evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="The most for each limit state (200,000).")
    ] = None,
    means: options.Means = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    surrogate: options.Surrogate = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    overwrite: options.OverwriteOut = False,
    shard: options.Shard = None,
    scheduler: options.Scheduler = None,
    record: options.RecordName = None,
    unit: options.RecordUnit = None,
    dt: options.RecordStep = None,
    channel: options.RecordChannel = None,
    skip_rows: options.SkipRows = None,
    column: options.RecordColumn = None,
) -> None:
    """Find the failure probability of each limit state."""
    study = options.open_study(file, example, model, timeout).with_means(options.assignments(means))
    study = options.with_record(study, record, unit, dt, channel, options.layout_of(skip_rows, column))
    from rsdra.cli.job import do_job
    from rsdra.report.result import render_result

    choices: dict[str, Any] = {"method": method, "sampling": sampling}  # `run` validates them
    job = partial(
        study.run,
        scheme=scheme,
        verify=verify,
        surrogate=surrogate,
        samples=samples,
        target_cov=target_cov,
        max_evaluations=max_evaluations,
        seed=seed,
        **choices,
    )
    do_job(
        job, render_result, as_json, jobs=jobs, out=out, overwrite=overwrite, shard=shard, scheduler=scheduler
    )
