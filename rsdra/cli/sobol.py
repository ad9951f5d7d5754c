"""`rsdra sobol` shares each response's variance among the variables."""

from functools import partial
from typing import Annotated

import typer

from rsdra.cli import options


def sobol(
    file: options.StudyFile = None,
    example: options.Example = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Base points, of k + 2 analyses each (1,024).")
    ] = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    means: options.Means = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    overwrite: options.OverwriteOut = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Share each response's variance among the variables."""
    study = options.open_study(file, example, model, timeout).with_means(options.assignments(means))
    from rsdra.cli.job import do_job
    from rsdra.report.sobol import render_sobol

    do_job(
        partial(study.sobol, samples, seed),
        render_sobol,
        as_json,
        jobs=jobs,
        out=out,
        overwrite=overwrite,
        scheduler=scheduler,
    )
