"""`rsdra pushover` pushes the frame sideways past its peak."""

from pathlib import Path
from typing import Annotated

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result, write_report_in


def pushover(
    file: options.StudyFile = None,
    example: options.Example = None,
    to: Annotated[float | None, typer.Option(metavar="ROOF_DRIFT", help="Where to stop (0.1).")] = None,
    pattern: Annotated[
        str | None, typer.Option(metavar="P", help="modal (the default), uniform or triangular.")
    ] = None,
    reverse: Annotated[bool, typer.Option("--reverse", help="Push towards -x.")] = False,
    values: options.Values = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the curve as CSV.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it: .png, .svg or .pdf.")] = None,
    out: options.ReportIn = None,
    overwrite: options.Overwrite = False,
    as_json: options.AsJson = False,
) -> None:
    """Push the frame sideways past its peak, and list its hinges in their order."""
    study = options.open_study(file, example)
    from rsdra.core.files import require_free
    from rsdra.report.pushover import render_pushover, write_curve

    for path in filter(None, (csv, plot)):
        require_free(path, overwrite)
    found = study.pushover(
        to,
        options.assignments(values),
        pattern=pattern,
        reverse=reverse or None,
        out=out,
        overwrite=overwrite,
    )
    write_report_in(out)
    if csv:
        write_curve(found, study, csv)
    if plot:
        from rsdra.report.plots.pushover import plot_pushover
        from rsdra.report.plots.saving import save_plot

        save_plot(lambda ax: plot_pushover(found, study, ax), plot)
    print_result(
        found.to_dict() if as_json else render_pushover(found, study), found.warnings, found.trustworthy
    )
