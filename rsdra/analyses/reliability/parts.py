"""This module writes a study's limit states and systems as cut sets of smooth parts."""

import math
from collections.abc import Mapping
from itertools import product

from rsdra.core.branches import MOST_PARTS, cut_sets_of
from rsdra.core.expressions import Expression, parse
from rsdra.reliability.problem import CutSets
from rsdra.study.tables import StudyTables, limit_state_names


def cut_sets_in(study: StudyTables) -> tuple[Mapping[str, CutSets], dict[str, Expression]]:
    """Returns the cut sets of each limit state and system, and the expressions of the parts that they add."""
    cuts: dict[str, CutSets] = {name: [[name]] for name in limit_state_names(study)}
    names: dict[Expression, str] = {}
    for name, source in study.limit_states.items():
        found = cut_sets_of(parse(source)) if isinstance(source, str) else []
        if sum(map(len, found)) > 1:
            # No name in a study file holds this character.
            cuts[name] = [[names.setdefault(part, f"\0{len(names)}") for part in cut] for cut in found]
    for name, system in study.systems.items():
        inner = [cuts[part] for part in system.parts]
        if system.series:
            cuts[name] = [cut for own in inner for cut in own]
        elif math.prod(map(len, inner)) <= MOST_PARTS:
            cuts[name] = [
                list(dict.fromkeys(part for cut in choice for part in cut)) for choice in product(*inner)
            ]
    return cuts, {name: part for part, name in names.items()}
