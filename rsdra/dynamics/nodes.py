"""A model's nodes, and the directions of their freedoms."""

from typing import NamedTuple

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.samples import Quantity, Samples

DIRECTIONS = ("x", "y", "rz")
X, Y, ROTATION = range(3)


class Node(NamedTuple):
    """`freedoms` has the model's number for each of the `DIRECTIONS`, or for the first few of them.

    Nodes that are tied together have the same number in that direction.
    """

    x: Quantity
    y: Quantity
    freedoms: Ints


def height_between(lower: Node, upper: Node, samples: Samples) -> Floats:
    """Returns one height for each sample."""
    below, above = samples.evaluate([lower.y, upper.y])
    return above - below
