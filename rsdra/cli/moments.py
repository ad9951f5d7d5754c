"""`rsdra moments` finds the means and covariances of the responses."""

from rsdra.cli import options
from rsdra.cli.output import print_result


def moments(
    file: options.StudyFile = None,
    example: options.Example = None,
    means: options.Means = None,
    jobs: options.Jobs = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the responses' means, variances and covariances, to first and second order."""
    found = (
        options.open_study(file, example, model, timeout)
        .with_means(options.assignments(means))
        .moments(jobs=jobs)
    )
    from rsdra.report.perturbation import render_moments

    print_result(found.to_dict() if as_json else render_moments(found), found.warnings)
