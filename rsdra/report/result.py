"""This module lays out a reliability run for the terminal: the answer first, then what it rests on."""

from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.reliability.result import Result
from rsdra.analyses.reliability.suite import NEGLIGIBLE
from rsdra.reliability.estimate import Estimate, FailurePath
from rsdra.reliability.methods import Answer
from rsdra.report.formatting import figure, interval_text, plain, table
from rsdra.report.step_error import step_error_lines
from rsdra.runs.results import Saved

_STOPS = {
    "target-cov": "at the suite's target COV",
    "between-records": "since the interval between records limits the answer; only more records narrow it",
    "negligible": f"since Pf under these records is negligible, below {NEGLIGIBLE:g}",
    "max-evaluations": "at `max_evaluations`",
}


def render_result(result: Result) -> Iterator[RenderableType]:
    if result.title:
        yield plain(result.title, "bold")
    yield headline_of(result)
    yield from map(plain, scope_of(result))
    yield from step_error_lines(result.time_step_errors)
    for name in result.limit_states:
        yield plain(f"{'Records' if result.records else 'Estimates'} for {name}", "bold")
        yield from details_of(result, name)
    yield plain(counts_of(result))


def headline_of(result: Result) -> RenderableType:
    """Tabulate each limit state's answer.

    For a suite, the record-to-record interval comes first, since it is the larger uncertainty.
    """
    rows = [_headline(name, answer) for name, answer in result.limit_states.items()]
    if not result.records:
        return table(["Limit state", "Pf", "95 % interval", "β", "Basis"], rows)
    for row in rows:
        row.insert(2, interval_text(spread.interval if (spread := result.spread.get(row[0])) else None))
    return table(["Limit state", "Pf", "95 %, record to record", "95 %, these records", "β", "Basis"], rows)


def scope_of(result: Result) -> Iterator[str]:
    """Say for which records the probabilities hold, and why a suite's sampling stopped."""
    if result.record is not None and result.limit_states:
        yield "Pf holds for this one record alone; another of the same intensity can give ten times as much."
    if any(_is_far_wider(result, name) for name in result.spread):
        yield "These few records say little of the worst of their kind, hence the wide interval between them."
    for name, spread in result.spread.items():
        if spread.stopped_by:
            yield f"Sampling of {name} stopped {_STOPS[spread.stopped_by]}."


def _is_far_wider(result: Result, name: str) -> bool:
    interval = result.spread[name].interval
    return bool(interval and interval[1] > 10 * (result.limit_states[name].pf or 0.0))


def details_of(result: Result, name: str) -> Iterator[RenderableType]:
    if result.records:
        yield from _by_record(result, name)
        return
    estimates = result.limit_states[name].estimates.values()
    yield table(["Method", "Pf", "β", "COV", "Evaluations", "Converged"], map(_estimate_row, estimates))
    for estimate in estimates:
        is_refuted = estimate.designs and not estimate.converged and len(estimates) > 1
        if not is_refuted:
            yield from _details(estimate)
    if (answer := result.limit_states[name]).sensitivities or answer.importance:
        yield from _variables(answer)


def counts_of(result: Saved) -> str:
    reused = f" and {result.reused:,} reused" if result.reused else ""
    return (
        f"{result.evaluations:,} evaluations{reused}: {result.collapsed:,} collapsed, "
        f"{result.unconverged:,} unconverged, {result.invalid:,} invalid. Seed {result.seed}."
    )


def _by_record(result: Result, name: str) -> Iterator[RenderableType]:
    rows = []
    for record, answers in result.records.items():
        answer, row = answers[name], _headline(record, answers[name])
        analyses = answer.estimates[answer.basis].evaluations
        if answer.pf is None and answer.interval:
            row[1] = f"0 of {analyses:,}"
        rows.append([*row, f"{analyses:,}"])
    yield table(["Record", "Pf", "95 % interval", "β", "Basis", "Evaluations"], rows)
    if (spread := result.spread.get(name)) and spread.highest:
        yield plain(
            f"Pf runs from {spread.lowest:.3g} to {spread.highest:.3g}, with a median of {spread.median:.3g}."
        )


def _headline(name: str, answer: Answer) -> list[str]:
    basis = answer.basis if answer.trustworthy else f"{answer.basis}, NOT TRUSTWORTHY"
    return [name, figure(answer.pf, ".3g"), interval_text(answer.interval), figure(answer.beta, ".3f"), basis]


def _estimate_row(estimate: Estimate) -> list[str]:
    return [
        f"{estimate.method} on a surrogate" if estimate.surrogate else estimate.method,
        figure(estimate.pf, ".3g"),
        figure(estimate.beta, ".3f"),
        figure(estimate.cov, ".1%"),
        f"{estimate.evaluations:,}",
        "yes" if estimate.converged else "no",
    ]


def _details(estimate: Estimate) -> Iterator[RenderableType]:
    if estimate.designs:
        yield table(
            ["Design", "Variables", "Points", "β"],
            ([d.design, str(d.variables), str(d.points), figure(d.beta, ".3f")] for d in estimate.designs),
        )
    if estimate.paths:
        headings = ["No.", "Failure path", "Ends in", "Last margin's β", "Joint Pf", "Joint β"]
        yield table(
            headings,
            ([str(number), *_path_row(path)] for number, path in enumerate(estimate.paths, 1)),
            text_columns=3,
        )
    if notes := _notes(estimate):
        yield plain(" ".join(notes))


def _path_row(path: FailurePath) -> list[str]:
    hinges = " ".join(stage.hinge + ("-" if stage.sign < 0 else "+") for stage in path.stages)
    if path.requested:
        hinges += " (as asked)"
    ending = f"a mechanism of {len(path.mechanism)} hinges" if path.mechanism else "no mechanism"
    return [
        hinges,
        ending,
        figure(path.beta, ".3f"),
        figure(path.joint_pf, ".3g"),
        figure(path.stages[-1].joint_beta, ".3f"),
    ]


def _notes(estimate: Estimate) -> list[str]:
    notes = []
    if anova := estimate.anova:
        fit = (
            f"R² = {anova.r2:.4f}, SST = {anova.sst:.3g}, SSR = {anova.ssr:.3g}, SSE = {anova.sse:.3g}"
            if estimate.scheme == 2
            else "the final design is saturated, so it has no ANOVA"
        )
        notes.append(f"Scheme {estimate.scheme}: {fit}.")
    if estimate.bounds:
        low, high = estimate.bounds
        notes.append(
            f"Bounds: {low:.3g} to {high:.3g}, with at most {estimate.pruned_pf:.2g} in pruned paths."
        )
    if estimate.screened:
        notes.append(f"Fixed at their means by screening: {', '.join(estimate.screened)}.")
    if estimate.method == "sorm" and estimate.form_beta is not None:
        notes.append(
            f"FORM β = {estimate.form_beta:.3f}. Pf by Breitung {figure(estimate.breitung)}, "
            f"Hohenbichler {figure(estimate.hohenbichler)}, Tvedt {figure(estimate.tvedt)}."
        )
    return notes


def _variables(answer: Answer) -> Iterator[RenderableType]:
    importance = answer.importance or {}
    changes = answer.sensitivities or {}
    errors = answer.alpha_error or {}
    rows = [
        [
            name,
            figure((answer.design_point or {}).get(name)),
            _with_error((answer.alpha or {}).get(name), errors.get(name), "+.3f"),
            figure(importance.get(name), ".1%"),
            _with_error(changes[name].mean, changes[name].mean_error) if name in changes else "-",
            _with_error(changes[name].cov, changes[name].cov_error) if name in changes else "-",
        ]
        for name in sorted(importance or changes, key=lambda name: -importance.get(name, 0.0))
    ]
    yield table(["Variable", "Design point", "α", "Importance", "dβ/dmean", "dβ/dCOV"], rows)
    shown = [(importance.get(name, 0.0), alpha**2) for name, alpha in (answer.alpha or {}).items()]
    if errors and any(abs(share - square) > 0.05 for share, square in shown):
        yield plain("The design point and α are the likeliest mode's. The other columns count every mode.")
    if errors or not importance:
        several = "" if importance else " They lie in no one direction, so there is no design point."
        yield plain(f"These come from the sampled failures, with their standard errors.{several}")


def _with_error(value: float | None, error: float | None, spec: str = ".3g") -> str:
    return figure(value, spec) + (f" ± {float(f'{error:.1g}'):g}" if error and value is not None else "")
