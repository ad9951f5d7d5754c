"""This module makes one answer from those of a suite's records, each of which has the same weight."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.reliability.result import Result, Spread, Stop
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical
from rsdra.reliability.between_records import RecordEstimate, interval_between_records
from rsdra.reliability.estimate import Estimate, generalised_index
from rsdra.reliability.intervals import Mean, sampling_estimate
from rsdra.reliability.methods import Answer
from rsdra.reliability.problem import Problem
from rsdra.reliability.settings import Analysis
from rsdra.runs.results import gathered, totals

FIRST_SAMPLES = 20
NEGLIGIBLE = 1e-7

# A record whose own answer is doubtful spoils the suite's if it could make this share of it.
_WEIGHTY = 0.05
# These are judged of the suite as a whole.
_OF_THE_WHOLE = {"no-failure-seen", "evaluations-capped", "unknown-outcomes"}
_FAILURES_IN_A_BOUND = -math.log(0.025)


def mean_of(estimates: Sequence[Estimate]) -> Mean:
    """Average sampled probabilities, whose errors are independent.

    Records whose samples all ended alike share one other outcome that may have gone unseen.
    """
    errors = [each.pf * (each.cov or 0.0) for each in estimates if each.pf]
    # A sample that is all of one outcome has no scatter, and only its interval tells what it may have missed.
    alike = [each.interval for each in estimates if each.interval and each.pf in (None, 1)]
    error = math.hypot(*errors, max((high - low for low, high in alike), default=0.0) / _FAILURES_IN_A_BOUND)
    return Mean(sum(each.pf or 0.0 for each in estimates) / len(estimates), error / len(estimates), math.inf)


def interval_of(estimates: Sequence[Estimate]) -> tuple[float, float]:
    """Give the 95 % interval of that mean. Its lower end counts every unknown outcome as safe."""
    mean = mean_of(estimates)
    ends = np.array([each.interval for each in estimates])
    if not mean.value and estimates[0].method != "monte-carlo":
        return 0.0, float(ends[:, 1].mean())
    if not mean.value:  # the records are then one sample
        return 0.0, float(-np.expm1(np.log1p(-min(ends[:, 1].max(), 1 - 1e-12)) / len(estimates)))
    low, high = mean.interval()
    if any(each.unresolved_pf for each in estimates):
        resolved = np.array([(each.pf or 0.0) - (each.unresolved_pf or 0.0) for each in estimates])
        low = min(low, max(resolved.sum() - float(np.linalg.norm(resolved - ends[:, 0])), 0.0) / len(ends))
    return low, high


def record_estimate(
    recording: str, found: Estimate | Answer, problem: Problem, name: str, is_sampled_plainly: bool = True
) -> RecordEstimate:
    """Give what the interval between records needs to know of one record's limit state."""
    beta = _rough_index(problem, name) if is_sampled_plainly else None
    return RecordEstimate(recording, found.pf, found.interval, beta)


def _rough_index(problem: Problem, name: str) -> float | None:
    """Give Cornell's β of a problem's first analyses, which must be a plain sample."""
    g = problem.seen.analyses([name])[1][:FIRST_SAMPLES, 0]
    g = g[np.isfinite(g)]
    return float(g.mean() / g.std(ddof=1)) if len(g) > 2 and np.ptp(g) > 0 else None


def as_a_record(answer: Answer) -> Answer:
    """Keep a record's answer trusted where it has only a bound, since that is all that the suite needs."""
    moot = _OF_THE_WHOLE if answer.interval and answer.interval[1] < NEGLIGIBLE else {"no-failure-seen"}
    warnings = tuple(each for each in answer.warnings if each.code not in moot)
    return replace(answer, warnings=warnings, trustworthy=not any_critical(warnings))


def over_suite(
    title: str,
    analysis: Analysis,
    results: Mapping[str, Result],
    estimates: Mapping[str, Sequence[RecordEstimate]],
    stops: Mapping[str, Stop],
) -> Result:
    """Put the records' results together. `estimates` are by limit state, and a shard has none."""
    records = {
        record: {name: as_a_record(answer) for name, answer in result.limit_states.items()}
        for record, result in results.items()
    }
    answers, spreads = {}, {}
    for name, each in estimates.items():
        by_record = {record: own[name] for record, own in records.items()}
        if any(answer.pf is None and not answer.interval for answer in by_record.values()):
            warnings = gathered({record: answer.warnings for record, answer in by_record.items()})
            warnings.append(critical("no-estimate", "A record has no estimate, so the suite has none."))
            answers[name] = Answer(None, None, "suite", None, False, tuple(warnings), {})
            continue
        between = interval_between_records(each)
        withheld = [between] if isinstance(between, CodedWarning) else []
        answers[name] = _answer(by_record, analysis, stops.get(name), withheld)
        own = answers[name].interval or (math.inf, 0.0)
        pfs = np.array([answer.pf or 0.0 for answer in by_record.values()])
        lowest, median, highest = np.quantile(pfs, [0, 0.5, 1]).tolist()
        std = float(pfs.std(ddof=1)) if len(pfs) > 1 and highest else None
        interval = (
            None if isinstance(between, CodedWarning) else (min(between[0], own[0]), max(between[1], own[1]))
        )
        spreads[name] = Spread(lowest, median, highest, std, interval, stops.get(name))
    return Result(
        title=title,
        seed=analysis.seed,
        limit_states=answers,
        records=records,
        spread=spreads,
        warnings=tuple(gathered({record: result.warnings for record, result in results.items()})),
        **totals(map(vars, results.values())),
    )


def _answer(
    answers: Mapping[str, Answer], analysis: Analysis, stop: Stop | None, withheld: list[CodedWarning]
) -> Answer:
    pf = float(np.mean([answer.pf or 0.0 for answer in answers.values()]))
    estimates = {}
    if all(answer.interval for answer in answers.values()):
        estimates["suite"] = _estimate(
            [each.estimates[each.basis] for each in answers.values()], analysis, stop
        )
    of_whole = estimates["suite"].warnings if estimates else ()
    warnings = (*of_whole, *withheld, *_of_the_records(answers, pf))
    interval = estimates["suite"].interval if estimates else None
    is_trusted = not any_critical(warnings)
    return Answer(pf or None, generalised_index(pf), "suite", interval, is_trusted, warnings, estimates)


def _estimate(estimates: Sequence[Estimate], analysis: Analysis, stop: Stop | None) -> Estimate:
    mean = mean_of(estimates)
    evaluations = sum(each.evaluations for each in estimates)
    resolved = mean.value - sum(each.unresolved_pf or 0.0 for each in estimates) / len(estimates)
    estimate = sampling_estimate("suite", mean, resolved, interval_of(estimates), evaluations, analysis)
    expected = {"between-records": {"evaluations-capped"}, "negligible": _OF_THE_WHOLE}.get(stop or "", ())
    warnings = tuple(each for each in estimate.warnings if each.code not in expected)
    return replace(estimate, warnings=warnings, converged=estimate.converged or stop == "negligible")


def _of_the_records(answers: Mapping[str, Answer], pf: float) -> list[CodedWarning]:
    """Gather the records' warnings. They are critical only if such records could add much to Pf."""
    own = {
        record: [
            each for each in answer.warnings if each.code not in {*_OF_THE_WHOLE, "sensitivities-left-out"}
        ]
        for record, answer in answers.items()
    }
    doubtful = [answers[record].interval or (0.0, math.inf) for record in own if any_critical(own[record])]
    if sum(high for _, high in doubtful) > _WEIGHTY * pf * len(answers):
        return gathered(own)
    return [caution(each.code, each) if any_critical([each]) else each for each in gathered(own)]
