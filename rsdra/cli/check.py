"""`rsdra check`"""

from rsdra.cli import options
from rsdra.cli.output import print_blocks, print_json, warn


def check(
    file: options.StudyFile = None, example: options.Example = None, as_json: options.AsJson = False
) -> None:
    """Validate a study, its frame and its record, without running it."""
    summary = options.open_study(file, example).check()
    from rsdra.report.simulation import render_summary

    if as_json:
        print_json(summary.to_dict())
    else:
        print_blocks(render_summary(summary))
    warn(summary.warnings)
