"""This module lays out moments and design changes for the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.moments import Moments
from rsdra.analyses.redesign import Redesign
from rsdra.analyses.solution import Solution
from rsdra.report.formatting import figure, plain, table

_MOST_CORRELATED = 10


def render_moments(moments: Moments) -> Iterator[RenderableType]:
    if moments.title:
        yield plain(moments.title, "bold")
    first, second = moments.first_order.responses, moments.second_order.responses
    yield table(
        ["Response", "Mean, 1st order", "Std", "COV", "Mean, 2nd order", "Std", "COV"],
        (
            [
                name,
                *(
                    text
                    for m in (first[name], second[name])
                    for text in (figure(m.mean, ".6g"), figure(m.std), figure(m.cov, ".2%"))
                ),
            ]
            for name in first
        ),
    )
    if 1 < len(first) <= _MOST_CORRELATED:
        covariance = moments.first_order.covariance

        def correlation(a: str, b: str) -> str:
            spread = first[a].std * first[b].std
            return figure(covariance[a][b] / spread if spread else None, ".3f")

        yield table(
            ["Correlation, 1st order", *first], ([a, *(correlation(a, b) for b in first)] for a in first)
        )
    yield plain("Derivatives are exact." if moments.exact else "Derivatives are finite differences.")


def render_redesign(redesign: Redesign) -> Iterator[RenderableType]:
    if redesign.title:
        yield plain(redesign.title, "bold")
    yield table(
        ["Limit state", "β before", "Predicted", "Predicted by mean value", "Reanalysed"],
        (
            [
                name,
                *(
                    figure(beta, ".3f")
                    for beta in (c.beta, c.predicted, c.predicted_by_mean_value, c.reanalysed)
                ),
            ]
            for name, c in redesign.limit_states.items()
        ),
    )


def render_solution(solution: Solution) -> Iterator[RenderableType]:
    if solution.mean is None:
        yield plain(f"{solution.limit_state} did not reach β = {solution.target_beta:g}.", "bold")
    else:
        found = f"A mean of {solution.mean:.6g} for {solution.variable} gives {solution.limit_state}"
        yield plain(f"{found} β = {solution.answer.beta:.3f}, by {solution.answer.basis}.", "bold")
    rows = ([figure(trial.mean, ".6g"), figure(trial.beta, ".4f")] for trial in solution.trials)
    yield table(["Mean tried", "β"], rows, text_columns=0)
