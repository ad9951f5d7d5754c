"""A model's springs and bars, and how they are grouped by their laws."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.arrays import Columns, Floats, Ints
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.chord import GEOMETRIES, chord_values
from rsdra.dynamics.elements.ends import END_FREEDOMS
from rsdra.dynamics.elements.group import ElementGroup
from rsdra.dynamics.elements.link import Axis, LinkElement, Pair
from rsdra.dynamics.laws.models import LAWS, Behaviour, law_values
from rsdra.dynamics.nodes import ROTATION, Node
from rsdra.dynamics.samples import Samples

_LINK_ELEMENT: Any = LinkElement


class Spring(NamedTuple):
    """This link's deformation is the second freedom's less the first's. A probe finds it by its `name`.

    Without `damping` of its own, it has the model's.
    """

    first: int
    second: int
    behaviour: Behaviour
    name: str = ""
    damping: Rayleigh | None = None


class Bar(NamedTuple):
    """This link acts along the line between two nodes. Its `geometry` is one of the `GEOMETRIES`."""

    nodes: Sequence[str]
    behaviour: Behaviour
    name: str
    damping: Rayleigh | None = None
    geometry: str = "corotational"


def spring_groups(springs: Sequence[Spring], damping: Rayleigh, nominal: Columns) -> Iterator[ElementGroup]:
    """Makes a group for each kind of law. `damping` is the model's."""
    for alike in _by_law(springs):
        first, second = np.array([spring[:2] for spring in alike]).T
        freedoms = {"span.first": first, "span.second": second}
        yield _group(Pair, alike, freedoms, partial(_law_values, alike), {}, damping, nominal)


def bar_groups(
    bars: Sequence[Bar], nodes: Mapping[str, Node], held: int, damping: Rayleigh, nominal: Columns
) -> Iterator[ElementGroup]:
    """Makes a group for each kind of law. `held` is any held freedom, which stands in for the rotations."""
    for alike in _by_law(bars):
        ends = [[[*nodes[node].freedoms[:ROTATION], held] for node in bar.nodes] for bar in alike]
        numbers = np.array(ends, np.int64).reshape(-1, len(END_FREEDOMS)).T
        freedoms = {f"span.ends.{name}": some for name, some in zip(END_FREEDOMS, numbers, strict=True)}
        constants = {"span.chord.geometry": [GEOMETRIES[bar.geometry] for bar in alike]}
        yield _group(Axis, alike, freedoms, partial(_bar_values, alike, nodes), constants, damping, nominal)


def _by_law(links: Sequence[Any]) -> list[list[Any]]:
    groups: dict[Any, list[Any]] = {}
    for link in sorted(links, key=lambda link: list(LAWS).index(link.behaviour.model)):
        groups.setdefault(link.behaviour.row, []).append(link)
    return list(groups.values())


def _group(
    span: type,
    alike: Sequence[Spring | Bar],
    freedoms: Mapping[str, Ints],
    values: Any,
    constants: Mapping[str, Any],
    damping: Rayleigh,
    nominal: Columns,
) -> ElementGroup:
    law = alike[0].behaviour
    traits = [link.behaviour.traits(nominal) for link in alike]
    return ElementGroup(
        _LINK_ELEMENT[span, law.row],
        freedoms,
        values,
        constants,
        names=[link.name for link in alike],
        tables={f"law.{path}": table for path, table in law.tables()},
        # A damper and a leaning column have no stiffness at rest that could be damped.
        damping=[
            (link.damping or damping) if own.stiffness else Rayleigh()
            for link, own in zip(alike, traits, strict=True)
        ],
        softens_within=min(own.softens_within for own in traits),
    )


def _law_values(alike: Sequence[Spring | Bar], samples: Samples) -> dict[str, Floats]:
    fields = law_values([link.behaviour for link in alike], samples)
    return {f"law.{path}": values for path, values in fields.items()}


def _bar_values(bars: Sequence[Bar], nodes: Mapping[str, Node], samples: Samples) -> dict[str, Floats]:
    starts, ends = ([nodes[bar.nodes[end]] for bar in bars] for end in (0, 1))
    x = samples.evaluate([node.x for node in ends]) - samples.evaluate([node.x for node in starts])
    y = samples.evaluate([node.y for node in ends]) - samples.evaluate([node.y for node in starts])
    length = np.sqrt(x * x + y * y)
    chords = chord_values(length, x / length, y / length)
    return _law_values(bars, samples) | {f"span.{path}": values for path, values in chords.items()}
