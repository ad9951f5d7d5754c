"""This module holds what all kinds of element have in common, and the simplest kinds.

Element formulas take parameters of shape (elements, samples), and return vectors of shape
(elements, freedoms, samples) or matrices with one more axis. A constant has one sample.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rsdra.core.arrays import Ints
from rsdra.core.jets import Values, stack

Parameters = Mapping[str, Values]
Formula = Callable[[Parameters], Values]


@dataclass(frozen=True, eq=False)
class Group:
    """A group holds the elements of one kind. `quantities` gives each parameter, element by element."""

    freedoms: Ints
    quantities: Mapping[str, Sequence[float | str]]
    stiffness: Formula | None = None
    load: Formula | None = None
    mass: Formula | None = None


def vector(*entries: Values) -> Values:
    return stack(entries, axis=1)


def outer(a: Values, b: Values) -> Values:
    return a[:, :, None] * b[:, None]


def scaled(factor: Values, matrix: Values) -> Values:
    return factor[:, None, None] * matrix


def times(matrix: Values, vectors: Values) -> Values:
    return (matrix * vectors[:, None]).sum(axis=2)


def dot(a: Values, b: Values) -> Values:
    return (a * b).sum(axis=1)


def springs(pairs: Sequence[tuple[int, int]], stiffnesses: Sequence[float | str]) -> Group:
    freedoms = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return Group(freedoms, {"k": stiffnesses}, stiffness=spring_stiffness)


def spring_stiffness(p: Parameters) -> Values:
    return scaled(p["k"], np.array([[1.0, -1.0], [-1.0, 1.0]])[:, :, None])


def stretching(p: Parameters) -> tuple[Values, Values]:
    """Returns a link's elongation per unit of each freedom, and its length."""
    x, y = p["x2"] - p["x1"], p["y2"] - p["y1"]
    length = np.sqrt(x * x + y * y)
    return vector(-x, -y, 0.0, x, y, 0.0) / length[:, None], length


def bar_stiffness(p: Parameters) -> Values:
    stretch, _ = stretching(p)
    return scaled(p["k"], outer(stretch, stretch))


def bar_geometric_stiffness(p: Parameters, displacements: Values) -> Values:
    stretch, length = stretching(p)
    sideways = stretch[:, [1, 0, 2, 4, 3, 5]] * np.array([-1.0, 1, 0, -1, 1, 0])[:, None]
    return scaled(p["k"] * dot(stretch, displacements) / length, outer(sideways, sideways))


def at_freedoms(loads: Sequence[tuple[int, float | str]], masses: Sequence[tuple[int, float | str]]) -> Group:
    """Makes a group of nodal loads and masses, each a freedom and a value. Several may act on one freedom."""
    rows = [(f, load, 0.0) for f, load in loads] + [(f, 0.0, mass) for f, mass in masses]
    return Group(
        np.array([row[0] for row in rows], dtype=np.int64)[:, None],
        {"load": [row[1] for row in rows], "mass": [row[2] for row in rows]},
        load=lambda p: p["load"][:, None],
        mass=lambda p: p["mass"][:, None, None],
    )
