"""`rsdra solve` finds the mean of one variable that reaches a target β."""

from typing import Annotated, Any

import typer

from rsdra.cli import options
from rsdra.cli.output import print_result


def solve(
    variable: Annotated[
        str, typer.Option("--for", metavar="NAME", help="The variable whose mean is sought.")
    ],
    beta: Annotated[float, typer.Option(metavar="B", help="The target reliability index.")],
    file: options.StudyFile = None,
    example: options.Example = None,
    limit_state: Annotated[str | None, typer.Option(metavar="NAME", help="If the study has several.")] = None,
    method: options.Method = None,
    verify: options.Verify = None,
    target_cov: options.TargetCov = None,
    means: options.Means = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    model: options.OwnModel = None,
    timeout: options.Timeout = None,
    surrogate: options.Surrogate = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the mean of one variable that reaches a target β."""
    study = options.open_study(file, example, model, timeout).with_means(options.assignments(means))
    from rsdra.cli.progress import showing_progress
    from rsdra.report.perturbation import render_solution

    choices: dict[str, Any] = {
        "method": method,
        "verify": verify,
        "target_cov": target_cov,
        "seed": seed,
        "surrogate": surrogate,
    }
    with showing_progress() as progress:
        found = study.solve(variable, beta, limit_state, jobs=jobs, progress=progress, **choices)
    print_result(found.to_dict() if as_json else render_solution(found), found.warnings, found.trustworthy)
