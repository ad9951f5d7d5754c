"""Packs the frame's springs, connections, panel zones, links and leaning column."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.elements.chord import chord_values
from rsdra.dynamics.elements.ends import END_FREEDOMS
from rsdra.dynamics.elements.group import ElementGroup, Samples
from rsdra.dynamics.elements.link import Line, Link, Pair
from rsdra.dynamics.laws.models import LAWS
from rsdra.structures.mesh import Bar, Spring
from rsdra.structures.structure import Structure

_LINK: Any = Link


def links(structure: Structure) -> Iterator[ElementGroup]:
    """A group for each law. Those that a response can find are named as it names them."""
    mesh = structure.mesh
    for model in LAWS:
        if springs := [each for each in (*mesh.springs, *mesh.leaning) if each.behaviour.model == model]:
            first, second = np.array([spring[:2] for spring in springs]).T
            yield _group(Pair, springs, {"first": first, "second": second}, _law_values)
        if bars := [each for each in mesh.bars if each.behaviour.model == model]:
            freedoms = {
                f"ends.{name}": some for name, some in zip(END_FREEDOMS, mesh.ends_of(bars).T, strict=True)
            }
            yield _group(Line, bars, freedoms, _bar_values)


def _group(
    span: type, some: Sequence[Spring | Bar], freedoms: Mapping[str, Ints], values: Any
) -> ElementGroup:
    law = LAWS[some[0].behaviour.model]
    return ElementGroup(
        _LINK[span, law],
        {f"span.{path}": numbers for path, numbers in freedoms.items()},
        partial(values, some),
        constants={"damped_share": [_damped_share(each) for each in some]},
        names=[each.name for each in some],
        tables={f"law.{path}": table for path, table in law.tables().items()},
    )


def _damped_share(link: Spring | Bar) -> float:
    """Give 1 for a link on whose elastic deformation a `ratio` acts, and otherwise 0.

    A damper and a leaning column have no stiffness at rest. Panel zones go undamped, as is usual in models of
    moment frames; they hold little of the strain energy.
    """
    is_left_out = link.behaviour.model in ("viscous", "leaning") or link.name.startswith("panel:")
    return 0.0 if is_left_out else 1.0


def _law_values(some: Sequence[Spring | Bar], samples: Samples) -> dict[str, Floats]:
    model, keys = some[0].behaviour
    quantities = {key: samples.evaluate([each.behaviour.quantities[key] for each in some]) for key in keys}
    return {f"law.{path}": values for path, values in LAWS[model].values(quantities).items()}


def _bar_values(bars: Sequence[Bar], samples: Samples) -> dict[str, Floats]:
    chords = chord_values(samples.structure.lines_of(bars, samples.variables, samples.count))
    return _law_values(bars, samples) | {f"span.{path}": values for path, values in chords.items()}
