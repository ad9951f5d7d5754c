"""Measures and words the difference between a model and its variant."""

import math
from collections.abc import Callable

from rsdra.analyses.history_checks.places import Comparison, Place, Target
from rsdra.core.arrays import Bools
from rsdra.core.model import STATUS_NAMES, Status
from rsdra.models.trial import HistoryModel
from rsdra.study.limit_states import arguments_of
from rsdra.study.tables import StudyTables, constants_of

PF, MEDIAN = "Pf", "the median"


def factor_between(target: Target, value: float | None) -> float:
    """Give the larger of an answer and its variant over the smaller; 1 if the variant's is not known."""
    if value is None:
        return 1.0
    return max(value / target.value, target.value / value) if value else math.inf


def confirmed(place: Place, variant: HistoryModel, matters: Callable[[Target], float]) -> Comparison:
    """Compare the two; and again, thoroughly, if the answer changes by the factor that `matters` gives."""
    found = place.compare(variant, thoroughly=False)
    if place.target and factor_between(place.target, found.value) > matters(place.target):
        return place.compare(variant, thoroughly=True)
    return found


def effect_in_words(target: Target, value: float) -> str:
    """Word what a variant makes of the answer, such as "Pf would be about 0.0121, not 0.01"."""
    if target.figure == PF:
        return f"Pf would be about {value:.3g}, not {target.value:.3g}"
    if 0 < value < math.inf:
        return f"the median would be about {value:.3g} g, not {target.value:.3g} g"
    return f"the median would be {'over twice' if value else 'under half'} the {target.value:.3g} g found"


def changed_outcome(found: Comparison) -> str | None:
    """Word how the outcome of the one analysis that was asked for differs on the variant, if it does."""
    own, varied = found.own, found.varied
    if not found.is_the_answer or max(own.status[0], varied.status[0]) > Status.COLLAPSED:
        return None
    if own.status[0] != varied.status[0]:
        return f"the analysis would have {STATUS_NAMES[varied.status[0]]}"
    for name, margins in varied.margins.items():
        if (margins[0] <= 0) != (own.margins[name][0] <= 0):
            return f"limit state {name!r} would {'fail' if margins[0] <= 0 else 'be safe'}"
    return None


def both_completed(found: Comparison) -> Bools:
    """Say at which of the points both analyses completed."""
    return (found.own.status == Status.COMPLETED) & (found.varied.status == Status.COMPLETED)


def read_by(study: StudyTables, name: str) -> set[str]:
    """Name the responses that a limit state or a system reads, be it an expression or a function."""
    if name in study.systems:
        return set().union(*(read_by(study, part) for part in study.systems[name].parts))
    if name not in study.limit_states:
        return set()
    names = [*study.variables, *study.responses]
    return study.responses.keys() & set(arguments_of(study.limit_states[name], names, constants_of(study)))
