"""This module evaluates a study's named constants, and gravity."""

import math
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter

from rsdra.core.errors import InputError
from rsdra.core.expressions import parse
from rsdra.core.units import Units

GRAVITY = "g"


def values_of(
    constants: Mapping[str, float | str], units: str | None, taken: Collection[str]
) -> dict[str, float]:
    """Evaluate the constants, each of which may use the others in any order.

    `taken` holds the names of the variables and responses, which no constant may have or use.
    """
    for name in constants.keys() & taken:
        raise InputError("is also the name of a variable or a response", f"constants.{name}")
    known = {GRAVITY: Units.parse(units).gravity} if units and GRAVITY not in (*constants, *taken) else {}
    for name, source in constants.items():
        if random := sorted(parse(source).names & set(taken)):
            raise InputError(f"is a constant, so it cannot depend on {random[0]!r}", f"constants.{name}")
        require_gravity_known(source, [*known, *constants], f"constants.{name}")
        parse(source).require_names_in([*known, *constants], f"constants.{name}")
    try:
        order = list(
            TopologicalSorter(
                {name: sorted(parse(source).names) for name, source in constants.items()}
            ).static_order()
        )
    except CycleError as error:
        raise InputError(
            f"depends on itself: {' → '.join(error.args[1][::-1])}", f"constants.{error.args[1][0]}"
        ) from None
    for name in order:
        if name not in known:
            known[name] = float(parse(constants[name]).apply(known))
            if not math.isfinite(known[name]):
                raise InputError(f"must be a finite number, not {known[name]:g}", f"constants.{name}")
    return known


def require_gravity_known(source: float | str, known: Collection[str], key: str) -> None:
    """Refuse an expression that uses g where g has no value, and say why."""
    if GRAVITY in parse(source).names and GRAVITY not in known:
        raise InputError("`g` is gravity only in a study that has `units`, and no response of that name", key)
