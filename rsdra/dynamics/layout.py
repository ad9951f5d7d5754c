"""What a drawing shows of a frame, at its nominal values and wherever the frame came from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from rsdra.core.arrays import Floats

Fixity = Literal["rigid", "pinned", "flexible"]


class DrawnMember(NamedTuple):
    """It runs between two nodes in so many elements. Its `load` is a force per length, in x and y."""

    nodes: Sequence[str]
    section: str = ""
    elements: int = 1
    connections: Sequence[Fixity] = ("rigid", "rigid")
    bends: bool = True
    load: Sequence[float] = (0.0, 0.0)


@dataclass(frozen=True)
class FrameLayout:
    """Everything in it is by the name of a node, unless it has a name of its own.

    Attributes
    ----------
    nodes
        Their x and y.
    members, links
        Each `DrawnMember`; and each link's two nodes, or its one node if it stands on the ground.
    supports, springs
        The directions that are held, and the nodes that rest on springs.
    joints
        Each is "rigid" or a "panel".
    ties
        The groups of nodes that move as one.
    leaning_floors
        The floors that a leaning column is joined to, from the base up.
    loads
        Each static load, as its node, its direction and its size.
    """

    nodes: Mapping[str, Floats]
    members: Mapping[str, DrawnMember] = field(default_factory=dict)
    links: Mapping[str, Sequence[str]] = field(default_factory=dict)
    supports: Mapping[str, Collection[str]] = field(default_factory=dict)
    springs: Sequence[str] = ()
    joints: Mapping[str, str] = field(default_factory=dict)
    ties: Sequence[Sequence[str]] = ()
    leaning_floors: Sequence[str] = ()
    loads: Sequence[tuple[str, str, float]] = ()

    @property
    def size(self) -> float:
        """Gives the larger of the width and the height, or 1 for a single point."""
        return float(np.ptp(list(self.nodes.values()), axis=0).max()) or 1.0

    def ends_of(self, member: DrawnMember) -> tuple[Floats, Floats]:
        """Gives the positions of a member's two nodes."""
        return self.nodes[member.nodes[0]], self.nodes[member.nodes[1]]

    def middle_of(self, nodes: Sequence[str]) -> Floats:
        """Gives the mean position of some nodes."""
        middle: Floats = np.mean([self.nodes[node] for node in nodes], axis=0)
        return middle

    def hinge_places(self) -> dict[str, Floats]:
        """Places each hinge, by each of its names, a little way along its member to show whose end it is."""
        places: dict[str, Floats] = {}
        for name, member in self.members.items():
            first, second = self.ends_of(member)
            shares = {name: 0.5, f"{name}:1": 0.1, f"{name}:2": 0.9}
            for part, end in np.ndindex(member.elements, 2):
                shares[f"{name}/{part + 1}:{end + 1}"] = min(max((part + end) / member.elements, 0.1), 0.9)
            places |= {key: first + share * (second - first) for key, share in shares.items()}
        return places
