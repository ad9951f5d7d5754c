"""`rsdra run`"""

from collections import Counter
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result

if TYPE_CHECKING:
    from rsdra.study.results import Result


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
    as_json: options.AsJson = False,
    record: options.RecordName = None,
    unit: options.RecordUnit = None,
    dt: options.RecordStep = None,
    channel: options.RecordChannel = None,
) -> None:
    """Find the failure probability of each limit state."""
    study = options.open_study(file, example).with_means(options.assignments(means))
    study = options.with_record(study, record, unit, dt, channel)
    from rsdra.cli.progress import showing_progress
    from rsdra.report.result import render_result

    choices: dict[str, Any] = {"method": method, "sampling": sampling}  # `run` validates them
    with showing_progress() as progress:
        result = study.run(
            scheme=scheme,
            verify=verify,
            samples=samples,
            target_cov=target_cov,
            max_evaluations=max_evaluations,
            seed=seed,
            jobs=jobs,
            progress=progress,
            **choices,
        )
    print_result(
        result.to_dict() if as_json else render_result(result), _warnings(result), result.trustworthy
    )


def _warnings(result: "Result") -> list[str]:
    """One that every limit state has is given once."""
    answers = result.limit_states
    counts = Counter(warning for answer in answers.values() for warning in answer.warnings)
    common = [warning for warning, count in counts.items() if count == len(answers)]
    own = [f"{name}: {w}" for name, answer in answers.items() for w in answer.warnings if w not in common]
    return [*result.warnings, *common, *own]
