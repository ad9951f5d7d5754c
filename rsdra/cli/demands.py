"""`rsdra demands` finds each storey's drifts and accelerations, for a loss assessment."""

from pathlib import Path
from typing import Annotated

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result


def demands(
    file: options.StudyFile = None,
    more: options.MoreRecords = None,
    example: options.Example = None,
    level: Annotated[
        float | None, typer.Option(metavar="G", help="The intensity (that of `normalise`).")
    ] = None,
    records: options.Records = None,
    samples: options.Structures = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every analysis for pelicun.")
    ] = None,
    overwrite: options.Overwrite = False,
    means: options.Means = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    as_json: options.AsJson = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Find each storey's drift, residual drift and floor acceleration under each record."""
    study, records = options.open_with_records(file, example, records, more)
    from rsdra.cli.progress import showing_progress
    from rsdra.core.files import require_free
    from rsdra.report.demands import render_demands, write_demands

    if csv:
        require_free(csv, overwrite)
    study = study.with_means(options.assignments(means))
    study = study if seed is None else study.replace(analysis=study.analysis.replace(seed=seed))
    with showing_progress() as show:
        found = study.demands(level, records, samples, jobs=jobs, scheduler=scheduler, progress=show)
    if csv:
        write_demands(found, csv)
    print_result(found.to_dict() if as_json else render_demands(found), found.warnings, found.trustworthy)
