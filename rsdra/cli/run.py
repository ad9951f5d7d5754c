"""`rsdra run`"""

from collections import Counter
from typing import Annotated, Any

import typer

from rsdra.cli import options
from rsdra.cli.output import NO_TRUSTWORTHY_ANSWER, print_blocks, print_json, warn

_METHODS = (
    "response-surface (the default for dynamics), form (the default otherwise), sorm, mean-value, "
    "quadratic, monte-carlo, importance-sampling or subset."
)


def run(
    file: options.StudyFile = None,
    example: options.Example = None,
    method: Annotated[str | None, typer.Option(metavar="M", help=_METHODS)] = None,
    scheme: Annotated[
        int | None, typer.Option(metavar="1|2", help="The response surface's final design.")
    ] = None,
    verify: Annotated[
        bool | None,
        typer.Option("--verify/--no-verify", help="Check an approximation by sampling (default)."),
    ] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Sample exactly N.")] = None,
    sampling: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="For monte-carlo: random, latin-hypercube or sobol."),
    ] = None,
    target_cov: Annotated[
        float | None, typer.Option(metavar="C", help="Sample until Pf has this COV (0.02).")
    ] = None,
    max_evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="The most for each limit state (200,000).")
    ] = None,
    means: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=MEAN", help="Change a mean.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Of the sampling (0).")] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Workers (all cores).")] = None,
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
    if as_json:
        print_json(result.to_dict())
    else:
        print_blocks(render_result(result))

    answers = result.limit_states
    counts = Counter(warning for answer in answers.values() for warning in answer.warnings)
    common = [warning for warning, count in counts.items() if count == len(answers)]
    warn([*result.warnings, *common])
    warn(f"{name}: {w}" for name, answer in answers.items() for w in answer.warnings if w not in common)
    if not result.trustworthy:
        raise typer.Exit(NO_TRUSTWORTHY_ANSWER)
