"""A study's limit states and systems, from its variables and responses."""

import math
from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, located, quoted
from rsdra.core.expressions import parse
from rsdra.core.jets import Jet
from rsdra.study.failure_paths import COLLAPSE, COLLAPSE_FACTOR
from rsdra.study.limit_states import System, arguments_of
from rsdra.study.tables import StudyTables, constants_of

OnError = Callable[[Exception], None]
"""Hears of an exception in a limit state's function. If it returns, the margin is unknown."""


def reraise(error: Exception) -> None:
    """Raises the error again, since the user of a single analysis wants its traceback."""
    raise error


def margins_at(
    study: StudyTables, values: Columns, samples: int, lost: Floats | None = None, on_error: OnError = reraise
) -> dict[str, Floats]:
    """Evaluates g of each limit state and system. `values` holds the variables and the responses.

    `lost` is the margin of samples whose own analysis did not complete. A limit state that reads the pushover
    alone does not need that analysis, and keeps its own wherever the pushover has one.
    """
    margins = {}
    for name, source in study.limit_states.items():
        with located(f"limit_states.{name}"):
            if lost is None:
                margins[name] = _margin_of(source, values, constants_of(study), samples, on_error)
                continue
            margins[name], read = (
                lost.copy(),
                study.responses.keys() & arguments_of(source, values, constants_of(study)),
            )
            if read and all(study.responses[each].pushover for each in read):
                known = np.isfinite([values[each] for each in read]).all(axis=0)
                own = {key: column[known] for key, column in values.items()}
                margins[name][known] = _margin_of(
                    source, own, constants_of(study), int(known.sum()), on_error
                )
    if study.failure_paths:
        margins[COLLAPSE] = values[COLLAPSE_FACTOR] - 1.0 if lost is None else lost
    for name, system in study.systems.items():
        margins[name] = _margin_of_system(system, margins)
    return margins


def _margin_of_system(system: System, margins: Columns) -> Floats:
    """A part of unknown outcome matters only where the other parts leave the system's open."""
    parts = np.array([margins[name] for name in system.parts])
    known = (np.fmin if system.series else np.fmax).reduce(parts)
    is_settled = known <= 0 if system.series else known > 0
    return np.where(is_settled | ~np.isnan(parts).any(axis=0), known, np.nan)


def _margin_of(
    source: str | Callable[..., float],
    values: Columns,
    constants: Mapping[str, float],
    samples: int,
    on_error: OnError,
) -> Floats:
    if isinstance(source, str):
        return np.broadcast_to(
            np.asarray(parse(source).apply({**constants, **values}), np.float64), samples
        ).copy()
    columns = {
        name: values[name].tolist() if name in values else [constants[name]] * samples
        for name in arguments_of(source, values, constants)
    }
    with np.errstate(all="ignore"):
        points = ({name: column[i] for name, column in columns.items()} for i in range(samples))
        return np.array([_call(source, point, on_error) for point in points], dtype=np.float64)


def _call(function: Callable[..., float], point: dict[str, float], on_error: OnError) -> float:
    """Calls a user's function point by point, so that `if`, `max` and `math` all mean what they say."""
    try:
        margin = function(**point)
    except Exception as error:
        on_error(error)
        return math.nan
    value = np.asarray(margin)
    if value.size != 1 or value.dtype.kind not in "fiuc":
        raise InputError(
            f"a limit state returns a margin, one number with failure at g ≤ 0, not {quoted(margin)}"
        )
    return math.nan if value.dtype.kind == "c" else float(value.item())


def responses_read_by(study: StudyTables, name: str) -> set[str] | None:
    """Names the responses that a limit state reads.

    Returns None unless it is made of expressions alone, which can be differentiated.
    """
    if name in study.systems:
        parts = [responses_read_by(study, part) for part in study.systems[name].parts]
        return None if None in parts else set().union(*filter(None, parts))
    source = study.limit_states.get(name)
    return set(parse(source).names & study.responses.keys()) if isinstance(source, str) else None


def differentiated_margin(study: StudyTables, name: str, values: Mapping[str, Jet]) -> Jet:
    """Returns g with its derivatives, from those of the variables and of the responses that it reads."""
    if system := study.systems.get(name):
        parts = (differentiated_margin(study, part, values) for part in system.parts)
        return reduce(np.minimum if system.series else np.maximum, parts)  # type: ignore[arg-type]
    return next(iter(values.values())).lift(
        np.ones(1) * parse(str(study.limit_states[name])).apply({**constants_of(study), **values})
    )
