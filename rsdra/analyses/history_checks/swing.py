"""Warns of a response whose "final" value is read while the frame still swings."""

import numpy as np

from rsdra.analyses.history_checks.effects import (
    MEDIAN,
    PF,
    changed_outcome,
    confirmed,
    effect_in_words,
    factor_between,
    read_by,
)
from rsdra.analyses.history_checks.places import Comparison, GivenPoints, Place
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, caution, critical, note
from rsdra.models.formula import FormulaModel
from rsdra.models.trial import history_model
from rsdra.study.tables import space_of

# The swing decides an answer that it changes by this factor.
_DECISIVE = {PF: 1.15, MEDIAN: 1.05}
# A response still swings if it goes on to move by these shares of both its value at rest and its peak.
_OF_REST, _OF_PEAK = 0.05, 0.005
_REMEDY = 'For the value at rest, write `take = "residual"`.'


def swing_warnings(place: Place, read: set[str]) -> list[CodedWarning]:
    """Take the place's analyses on to rest. `read` are the responses that the answer rests on."""
    responses = place.model.study.responses
    finals = [name for name, response in responses.items() if response.take == "final"]
    if not finals:
        return []
    found = confirmed(place, place.model.brought_to_rest(), lambda target: _DECISIVE[target.figure])
    finals = [name for name in finals if name in found.varied.swings]
    swinging = [name for name in finals if _swings(found, name)]

    effect = changed_outcome(found) if swinging else None
    if (target := place.target) and found.value is not None:
        is_decisive = factor_between(target, found.value) > _DECISIVE[target.figure]
        effect = effect_in_words(target, found.value) if is_decisive else None
    if effect and (culprits := [name for name in swinging or finals if name in read]):
        message = f"{_finding(place, found, culprits[0])} With the frame at rest, {effect}. {_REMEDY}"
        return [critical("still-swinging", message)]
    return [
        caution("still-swinging", f"{_finding(place, found, name)} {_REMEDY}")
        if name in read
        else note("still-swinging", f"{_finding(place, found, name)} {_REMEDY}")
        for name in swinging
    ]


def swing_at_means(model: FormulaModel) -> list[CodedWarning]:
    """Warn for an analysis that reads every response, and has no one place that matters."""
    return _at_means(model, set(model.responses))


def swing_in_limit_states(model: FormulaModel) -> list[CodedWarning]:
    """Warn likewise, but only of the responses that some limit state reads."""
    if not history_model(model):
        return []
    study = model.study
    read = set().union(*(read_by(study, name) for name in study.limit_states))
    return [warning for warning in _at_means(model, read) if warning.severity != "note"]


def _at_means(model: FormulaModel, read: set[str]) -> list[CodedWarning]:
    if not (histories := history_model(model)):
        return []
    return swing_warnings(GivenPoints(histories, "at the means", space_of(model.study).nominal[None]), read)


def _swings(found: Comparison, name: str) -> bool:
    varied = found.varied
    least = np.maximum(_OF_REST * np.abs(varied.responses[name]), _OF_PEAK * varied.peaks[name])
    moves_on = (varied.status == Status.COLLAPSED) | (varied.swings[name] > least)
    return bool((moves_on & (found.own.status == Status.COMPLETED)).any())


def _finding(place: Place, found: Comparison, name: str) -> str:
    """Word it for the point that swings most."""
    start = f'responses.{name}: `take = "final"` reads it while the frame still moves; {place.where}, it'
    stands = found.own.status == Status.COMPLETED
    row = int(np.where(stands, np.nan_to_num(found.varied.swings[name]), -1.0).argmax())
    final = found.own.responses[name][row]
    if found.varied.status[row] != Status.COMPLETED:
        return f"{start} is {final:.3g}, and the frame never comes to rest."
    swing, rest = found.varied.swings[name][row], found.varied.responses[name][row]
    return f"{start} is {final:.3g}, and swings by up to {swing:.2g} about {rest:.3g}."
