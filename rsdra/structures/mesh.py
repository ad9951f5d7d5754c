"""A frame's elements and numbered freedoms: what every sample of a study has in common."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.structures.frame import DIRECTIONS, Frame


class Spring(NamedTuple):
    first: int
    second: int
    stiffness: float | str


@dataclass(frozen=True, eq=False)
class Mesh:
    """Free freedoms are numbered first, for a narrow matrix. The last freedom is the ground."""

    equations: int
    directions: Ints  # of each freedom, as an index into DIRECTIONS
    places: list[str]  # of each freedom, in words
    at_node: Mapping[str, Ints]
    ends: Ints  # (elements, 6)
    elements_of: Mapping[str, range]
    springs: list[Spring]

    @property
    def ground(self) -> int:
        return len(self.directions) - 1


def build_mesh(
    frame: Frame, positions: Mapping[str, Floats], flexible_ends: Collection[tuple[str, int]]
) -> Mesh:
    """`flexible_ends` are the (member, 0 or 1) that turn apart from their node."""
    directions: list[int] = []
    places: list[str] = []
    points: list[Floats] = []

    def new_freedoms(place: str, point: Floats, which: tuple[int, ...] = (0, 1, 2)) -> list[int]:
        directions.extend(which)
        places.extend([place] * len(which))
        points.extend([point] * len(which))
        return list(range(len(directions) - len(which), len(directions)))

    at_node: dict[str, list[int]] = {node: [] for node in positions}
    leaders, shared = _leaders(frame), dict[tuple[str, int], int]()
    for (node, point), direction in product(positions.items(), range(len(DIRECTIONS))):
        if (leader := leaders.get((node, direction), (node, direction))) not in shared:
            [shared[leader]] = new_freedoms(f"node {node!r}", point, (direction,))
        at_node[node].append(shared[leader])
    ends: list[list[int]] = []
    springs: list[Spring] = []
    elements_of = {}
    for name, member in frame.all_members.items():
        start, stop = (positions[node] for node in member.nodes)
        inner = np.linspace(start, stop, member.divisions + 1)[1:-1]
        chain = [list(at_node[node]) for node in member.nodes]
        for end, node in enumerate(member.nodes):
            if (name, end) in flexible_ends:
                [chain[end][2]] = new_freedoms(f"member {name!r}", positions[node], (2,))
                if stiffness := member.connections[end]:
                    springs.append(Spring(at_node[node][2], chain[end][2], stiffness))
        chain[1:1] = [new_freedoms(f"member {name!r}", point) for point in inner]
        elements_of[name] = range(len(ends), len(ends) + member.divisions)
        ends += [first + second for first, second in pairwise(chain)]

    [ground] = new_freedoms("the ground", np.zeros(2), (2,))
    for node, stiffnesses in frame.springs.items():
        pairs = zip(at_node[node], stiffnesses, strict=True)
        springs += [Spring(freedom, ground, stiffness) for freedom, stiffness in pairs if stiffness]

    groups = ends + [[spring.first, spring.second] for spring in springs]
    is_free = np.ones(len(directions), bool)
    is_free[[ground, *_held(frame, at_node, {f for group in groups for f in group})]] = False
    order = _narrowest_order(groups, is_free, np.array(points))
    old = np.concatenate([order, np.flatnonzero(~is_free)])
    new = np.argsort(old)
    return Mesh(
        equations=len(order),
        directions=np.array(directions)[old],
        places=[places[freedom] for freedom in old],
        at_node={node: new[freedoms] for node, freedoms in at_node.items()},
        ends=new[np.array(ends, dtype=np.int64).reshape(-1, 6)],
        elements_of=elements_of,
        springs=[Spring(int(new[s.first]), int(new[s.second]), s.stiffness) for s in springs],
    )


def _leaders(frame: Frame) -> dict[tuple[str, int], tuple[str, int]]:
    """For each tied node and direction, one that stands for all that it is tied to, however indirectly."""
    if not frame.ties:
        return {}
    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    tied = DisjointSet()
    for tie in frame.ties:
        for node, direction in product(tie.nodes, map(DIRECTIONS.index, tie.directions)):
            tied.add((node, direction))
            tied.merge((tie.nodes[0], direction), (node, direction))
    return {freedom: tied[freedom] for freedom in tied}


def _held(frame: Frame, at_node: Mapping[str, list[int]], connected: set[int]) -> list[int]:
    held = [
        at_node[node][DIRECTIONS.index(direction)]
        for node, directions in frame.all_supports.items()
        for direction in directions
    ]
    # Where only pins meet, the node's own rotation means nothing, unless a moment is put on it.
    loaded = {at_node[node][2] for node, load in frame.loads.items() if load[2]}
    return held + list({rotation for _, _, rotation in at_node.values()} - connected - loaded)


def _narrowest_order(groups: list[list[int]], is_free: Bools, points: Floats) -> Ints:
    """The free freedoms in the order that is cheapest to factorise."""
    free = np.flatnonzero(is_free)
    if not len(free):
        return free
    couplings = [(i, j) for group in groups for i in group for j in group]
    pairs = np.array(couplings + [(i, i) for i in free])
    rows, columns = (np.cumsum(is_free) - 1)[pairs[is_free[pairs].all(axis=1)]].T
    graph = coo_array((np.ones(len(rows)), (rows.astype(np.int32), columns.astype(np.int32))))

    def first_columns(order: Ints) -> Ints:
        position, first = np.argsort(order), np.arange(len(order))
        np.minimum.at(first, position[rows], position[columns])
        return first

    x, y = points[free].T
    # Cuthill-McKee suits any frame, but floor by floor often beats it on a regular one.
    candidates = [
        np.lexsort((x, y)),
        np.lexsort((y, x)),
        reverse_cuthill_mckee(graph.tocsr(), True),
    ]
    best = min(candidates, key=lambda o: int(np.sum((np.arange(len(o)) - first_columns(o)) ** 2)))
    return free[best]
