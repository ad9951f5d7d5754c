"""All of a study's limit states and systems, from its variables and responses."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from rsdra.arrays import Columns, Floats
from rsdra.errors import located
from rsdra.expressions import parse
from rsdra.jets import Jet
from rsdra.study.definition import Definition
from rsdra.study.failure_paths.settings import COLLAPSE, COLLAPSE_FACTOR
from rsdra.study.limit_states import margin_of


def margins_at(study: Definition, values: Columns, samples: int) -> dict[str, Floats]:
    margins = {}
    for name, source in study.limit_states.items():
        with located(f"limit_states.{name}"):
            margins[name] = margin_of(source, values, samples)
    if study.failure_paths:
        margins[COLLAPSE] = values[COLLAPSE_FACTOR] - 1.0
    for name, system in study.systems.items():
        margins[name] = system.margin(margins)
    return margins


def responses_read_by(study: Definition, name: str) -> set[str] | None:
    """None unless the limit state is made of expressions alone, which can be differentiated."""
    if name in study.systems:
        parts = [responses_read_by(study, part) for part in study.systems[name].parts]
        return None if None in parts else set().union(*filter(None, parts))
    source = study.limit_states.get(name)
    return set(parse(source).names & study.responses.keys()) if isinstance(source, str) else None


def differentiated_margin(study: Definition, name: str, values: Mapping[str, Jet]) -> Jet:
    if system := study.systems.get(name):
        parts = (differentiated_margin(study, part, values) for part in system.parts)
        return reduce(np.minimum if system.series else np.maximum, parts)  # type: ignore[arg-type]
    return next(iter(values.values())).lift(np.ones(1) * parse(str(study.limit_states[name])).apply(values))
