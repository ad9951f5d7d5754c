"""This module runs a reliability analysis: of one record or none, of a suite, or of a shard of either."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.history_checks.results import checked_run
from rsdra.analyses.reliability.problem import ShardOfProblem, StudyProblem, with_fixed
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.reliability.suite import over_suite, record_estimate
from rsdra.analyses.reliability.suite_sampling import SuiteSampling, is_one_problem
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical, note, prefixed
from rsdra.models.building import hinges_of
from rsdra.models.formula import FormulaModel
from rsdra.models.records import recordings_in
from rsdra.models.suite import models_by_record
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import Answer, answer_all, unused_settings
from rsdra.reliability.settings import Analysis, derived_seed
from rsdra.runs.archive import Archive
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.session import ExecutionOptions, Session, opened
from rsdra.study.failure_paths import COLLAPSE
from rsdra.study.tables import StudyTables, fixed_variables, in_file_of, is_suite

_SLIGHT = 1e-3
_ORDINARY = 2.0  # standard deviations, in every variable


def reliability_of(
    study: StudyTables, names: Sequence[str], options: ExecutionOptions, shards: Sequence[Archive] = ()
) -> Result:
    """Finds Pf of the named limit states. `study` must hold its records, and every option of the analysis."""
    analysis = study.analysis
    is_sharded = options.get("shard") is not None
    if is_sharded and not (is_suite(study) or (analysis.method == "monte-carlo" and analysis.samples)):
        raise InputError("needs a suite of records, or `--method monte-carlo --samples N`", "shard")
    with in_file_of(study):
        if not names or not study.variables.keys() - set(fixed_variables(study)):
            key = "variables" if names else "limit_states"
            raise InputError("a failure probability needs at least one", key)
        # Before the folder is touched, so that a faulty study overwrites nothing.
        findings = plausibility.in_properties(study)
        models = models_by_record(study)
        findings += plausibility.in_margins(models.values())

    first = next(iter(models.values()))
    with opened(study, "run", list(study.variables), options, shards, first) as session:
        with in_file_of(study):
            if is_suite(study):
                result = checked_run(_of_suite(study, names, session, models), models)
            else:
                with session.evaluator(first) as evaluator:
                    problem = (
                        ShardOfProblem(first, evaluator, names, session.shard)
                        if session.shard
                        else StudyProblem(first, evaluator, names)
                    )
                    result = _result_of(
                        problem, answer_all(problem, analysis, _failure_path_estimators(problem, analysis))
                    )
                result = checked_run(result, models, problem.seen)
                result = replace(result, record=next(iter(models)) if study.ground_motion else None)
        return session.finished(replace(result, warnings=(*findings, *result.warnings)))


def _of_suite(
    study: StudyTables, names: Sequence[str], session: Session, models: Mapping[str, FormulaModel]
) -> Result:
    """Samples the records together or, if the method needs that, one by one; then combines their Pf."""
    analysis = study.analysis
    recordings = recordings_in(study)

    def own_run(
        index: int, model: FormulaModel, evaluator: Evaluator
    ) -> tuple[StudyProblem, dict[str, Answer]]:
        problem = StudyProblem(model, evaluator, names)
        return problem, answer_all(problem, analysis.replace(seed=derived_seed(analysis.seed, index)), {})

    suite = SuiteSampling(session, models, recordings, analysis, names)
    if is_one_problem(analysis):
        suite.run()
        runs = {key: (record.problem, record.answers()) for key, record in suite.records.items()}
    else:
        runs = session.across(models, own_run)
    results = {key: _result_of(problem, answers) for key, (problem, answers) in runs.items()}
    has_plain_samples = is_one_problem(analysis) or analysis.method == "monte-carlo"
    estimates = {
        name: [
            record_estimate(recordings[key], answers[name], problem, name, has_plain_samples)
            for key, (problem, answers) in runs.items()
        ]
        for name in (names if session.shard is None else ())
    }
    return over_suite(study.title, analysis, results, estimates, suite.stops)


def _failure_path_estimators(problem: StudyProblem, analysis: Analysis) -> dict[str, Callable[[], Estimate]]:
    if not (settings := problem.model.study.failure_paths):
        return {}
    from rsdra.analyses.failure_paths.estimate import failure_paths  # its optimiser is slow to import

    return {COLLAPSE: partial(failure_paths, problem, hinges_of(problem.model), settings, analysis)}


def _result_of(problem: StudyProblem, answers: dict[str, Answer]) -> Result:
    model, study = problem.model, problem.model.study
    of_timeout = []
    if study.analysis.timeout and not study.model:
        of_timeout.append(note("setting-unused", "`timeout` has no effect without a `model`."))
    return Result(
        title=study.title,
        seed=study.analysis.seed,
        limit_states={
            name: _with_what_the_model_says(problem, name, answer)
            for name, answer in answers.items()
            if not isinstance(problem, ShardOfProblem)
        },
        warnings=(
            *model.warnings,
            *model.drift_warnings(_severest(problem, answers)),
            *of_timeout,
            *unused_settings(study.analysis, model.is_nonsmooth),
        ),
        **problem.evaluator.totals(),
    )


def _with_what_the_model_says(problem: StudyProblem, name: str, answer: Answer) -> Answer:
    of_model = _model_warnings(problem, answer)
    if problem.model.study.model and name in problem.unresolved:
        answer = _with_stray_failures(problem, name, answer)
    warnings = (*answer.warnings, *of_model)
    if name in problem.unresolved:
        warnings += tuple(_unknown_outcomes(problem, answer))
    return replace(answer, warnings=warnings, trustworthy=not any_critical(warnings))


def _with_stray_failures(problem: StudyProblem, name: str, answer: Answer) -> Answer:
    """Widens the interval and warns if the user's model crashes or gives no value at ordinary points.

    Sampling near the limit state cannot weigh those. They matter where their share passes half of Pf, and
    three times the share of unknown outcomes that the sampler counted.
    """
    u, g = problem.seen.analyses([name])
    is_unknown = np.isnan(g[np.abs(u).max(axis=1) <= _ORDINARY, 0])
    share = is_unknown.sum() / max(len(is_unknown), 1)
    counted = answer.estimates[answer.basis].unresolved_pf
    if len(problem.seen.strays) > 1:
        share = max(share, np.isnan(g).mean())
    if not (answer.pf and answer.interval) or share <= max(0.5 * answer.pf, 3.0 * (counted or 0.0)):
        return answer
    warning = critical(
        "stray-failures",
        f"The model also failed at {share:.1%} of the points far from the limit state. Pf "
        "leaves most of that out, and holds only if those failures have nothing to do with the structure's.",
    )
    interval = (answer.interval[0], min(answer.interval[1] + float(share), 1.0))
    return replace(answer, interval=interval, trustworthy=False, warnings=(*answer.warnings, warning))


def _severest(problem: StudyProblem, answers: dict[str, Answer]) -> Floats:
    """Returns the extreme samples or, without any, the design points."""
    extremes = problem.evaluator.extremes()
    if len(extremes):
        return extremes
    found = [list(answer.design_point.values()) for answer in answers.values() if answer.design_point]
    points = with_fixed(problem.model.study, np.array(found).reshape(-1, problem.space.dimension))
    return points[problem.model.admissible(points)] if found else points


def _model_warnings(problem: StudyProblem, answer: Answer) -> list[CodedWarning]:
    """Returns the model's warnings at the design point or, without one, at the means."""
    found = answer.design_point
    point = np.array([list(found.values()) if found else problem.space.nominal])
    if not problem.admissible(point)[0]:
        return []
    where = "At the design point" if found else "At the means"
    return [prefixed(where, warning) for warning in problem.model.warnings_at(problem.columns(point))]


def _unknown_outcomes(problem: StudyProblem, answer: Answer) -> list[CodedWarning]:
    counts, unresolved = problem.evaluator.counts, answer.estimates[answer.basis].unresolved_pf
    is_slight = answer.pf and unresolved is not None and unresolved <= _SLIGHT * answer.pf
    weight = ", but they lie so far out that they make under 0.1 % of Pf" if is_slight else ""
    warnings = []
    for status, wording in ((Status.UNCONVERGED, "did not converge"), (Status.INVALID, "were invalid")):
        if counts[status]:
            first = next(each for each in problem.evaluator.incidents if each.status == status.name.lower())
            point = ", ".join(f"{name} = {value:.6g}" for name, value in first.point.items())
            warnings.append(
                caution(
                    "incomplete-analyses",
                    f"{counts[status]:,} of {counts.total():,} evaluations {wording}, and count as "
                    f"failed{weight}. The first was at {point}: {first.cause}.",
                )
            )
    return warnings
