"""`rsdra check` validates a study, and warns of likely mistakes."""

from rsdra.cli import options
from rsdra.cli.output import print_result


def check(
    file: options.StudyFile = None,
    example: options.Example = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    as_json: options.AsJson = False,
) -> None:
    """Validate a study, analyse it at the means, and warn of likely mistakes."""
    study = options.open_study(file, example, model, timeout)
    summary = study.check()
    from rsdra.report.simulation import render_summary

    print_result(summary.to_dict() if as_json else render_summary(summary, study), summary.warnings)
