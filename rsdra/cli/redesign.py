"""`rsdra redesign` predicts β after a change of means or COVs."""

from typing import Annotated

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result
from rsdra.core.errors import InputError


def redesign(
    file: options.StudyFile = None,
    example: options.Example = None,
    means: options.Means = None,
    covs: Annotated[list[str] | None, typer.Option("--cov", metavar="NAME=COV", help="Change a COV.")] = None,
    jobs: options.Jobs = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    as_json: options.AsJson = False,
) -> None:
    """Predict β after a change of means or COVs, beside its reanalysis."""
    if not means and not covs:
        raise InputError("give the change, with --set NAME=MEAN or --cov NAME=COV")
    changes = (options.assignments(means), options.assignments(covs, "--cov"))
    found = options.open_study(file, example, model, timeout).redesign(*changes, jobs=jobs)
    from rsdra.report.perturbation import render_redesign

    print_result(found.to_dict() if as_json else render_redesign(found), found.warnings, found.trustworthy)
