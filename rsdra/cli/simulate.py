"""`rsdra simulate` runs one deterministic analysis."""

from pathlib import Path
from typing import Annotated

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result, write_report_in


def simulate(
    file: options.StudyFile = None,
    example: options.Example = None,
    values: options.Values = None,
    history: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write responses, displacements, hinges and energies as CSV."),
    ] = None,
    out: options.ReportIn = None,
    overwrite: options.Overwrite = False,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    as_json: options.AsJson = False,
    record: options.RecordName = None,
    unit: options.RecordUnit = None,
    dt: options.RecordStep = None,
    channel: options.RecordChannel = None,
    skip_rows: options.SkipRows = None,
    column: options.RecordColumn = None,
) -> None:
    """Run one deterministic analysis, with the variables at their means."""
    study = options.with_record(
        options.open_study(file, example, model, timeout),
        record,
        unit,
        dt,
        channel,
        options.layout_of(skip_rows, column),
    )
    from rsdra.core.files import require_free
    from rsdra.report.histories import write_histories
    from rsdra.report.simulation import render_simulation

    if history:
        require_free(history, overwrite)
    simulation = study.simulate(
        options.assignments(values), histories=history is not None, out=out, overwrite=overwrite
    )
    write_report_in(out)
    if history:
        write_histories(simulation.histories, history)
    print_result(
        simulation.to_dict() if as_json else render_simulation(simulation, study),
        simulation.warnings,
        simulation.trustworthy,
    )
