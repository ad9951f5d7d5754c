"""One answer from those of a suite's records, each of which has the same weight."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import stdtrit

from rsdra.analyses.reliability.result import Result, Spread
from rsdra.core.warnings import critical
from rsdra.reliability.estimate import generalised_index
from rsdra.reliability.methods import Answer
from rsdra.runs.results import gathered, totals

# A record whose own answer is doubtful spoils the suite's if it could make this share of it.
_WEIGHTY = 0.05


def over_suite(title: str, seed: int, results: Mapping[str, Result], is_whole: bool) -> Result:
    records = {record: result.limit_states for record, result in results.items()}
    names = next(iter(records.values())) if is_whole else ()
    by_name = {name: {record: answers[name] for record, answers in records.items()} for name in names}
    return Result(
        title=title,
        seed=seed,
        limit_states={name: _mean(answers) for name, answers in by_name.items()},
        records=records,
        spread={name: _spread(answers) for name, answers in by_name.items() if _are_known(answers)},
        warnings=tuple(gathered({record: result.warnings for record, result in results.items()})),
        **totals(map(vars, results.values())),
    )


def _are_known(answers: Mapping[str, Answer]) -> bool:
    """A record with no failure seen has only a bound, and counts as zero within it."""
    return all(answer.pf is not None or answer.interval for answer in answers.values())


def _mean(answers: Mapping[str, Answer]) -> Answer:
    warnings = gathered({record: answer.warnings for record, answer in answers.items()})
    if not _are_known(answers):
        warnings.append(critical("no-estimate", "A record has no estimate, so the suite has none."))
        return Answer(None, None, "suite", None, False, tuple(warnings), {})
    each = np.array([answer.pf or 0.0 for answer in answers.values()])
    pf, interval = float(each.mean()), None
    if all(answer.interval for answer in answers.values()):
        # Independent errors add as squares, each side apart, since the intervals are skewed.
        ends = np.array([answer.interval for answer in answers.values()])
        below, above = (np.linalg.norm(ends - each[:, None], axis=0) / len(each)).tolist()
        interval = (max(pf - below, 0.0), min(pf + above, 1.0))
    doubtful = [
        a.interval[1] if a.interval else math.inf for a in answers.values() if a.pf and not a.trustworthy
    ]
    is_sound = pf > 0 and sum(doubtful) <= _WEIGHTY * pf * len(each)
    return Answer(pf or None, generalised_index(pf), "suite", interval, is_sound, tuple(warnings), {})


def _spread(answers: Mapping[str, Answer]) -> Spread:
    each = np.array([answer.pf or 0.0 for answer in answers.values()])
    lowest, median, highest = np.quantile(each, [0, 0.5, 1]).tolist()
    if len(each) < 2 or not highest:
        return Spread(lowest, median, highest, None, None)
    mean, std = float(each.mean()), float(each.std(ddof=1))
    factor = math.exp(stdtrit(len(each) - 1, 0.975) * std / mean / math.sqrt(len(each)))
    return Spread(lowest, median, highest, std, (mean / factor, min(mean * factor, 1.0)))
