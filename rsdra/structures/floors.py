"""What holds a frame's nodes together, other than its members: ties and floors."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, StrictBool

from rsdra.core.schema import Label, Listed, NonNegativeQuantity, Spec
from rsdra.structures.nodes import Direction


class Tie(Spec):
    """Its nodes move as one in some directions.

    Parameters
    ----------
    nodes
        Two or more. If a support holds one of them, it holds them all.
    directions
        From "x", "y" and "rz".
    """

    nodes: Annotated[Sequence[Label], Listed, Field(min_length=2)]
    directions: Annotated[Sequence[Direction], Listed, Field(min_length=1)] = ("x",)


class Floor(Spec):
    """It is one level of a building. A frame lists them from its base up, with a storey between each two.

    Parameters
    ----------
    nodes
        The first of them measures the floor's height and sway.
    rigid
        Whether they share their x displacement.
    leaning_weight
        The force that gravity columns carry at this floor. It gives P-Δ, and mass in x.
    mass
        The floor's whole mass in x, shared equally by its nodes. If any floor has one, weights and densities
        give no mass.
    """

    nodes: Annotated[Sequence[Label], Listed, Field(min_length=1)]
    rigid: StrictBool = False
    leaning_weight: NonNegativeQuantity = 0.0
    mass: NonNegativeQuantity | None = None
