"""This module finds how a frame of rigid members moves on a set of hinges."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.frame import Frame
from rsdra.structures.sections import Section

_MOST_FREEDOMS = 2000


def mechanism_of(
    frame: Frame, sections: Mapping[str, Section], nodes: Mapping[str, Floats], signs: Mapping[str, int]
) -> dict[str, Floats]:
    """Returns the translations along each member, scaled to at most 1.

    Each hinge turns with its moment's sign.
    """
    chains: dict[str, list[object]] = {
        name: [member.nodes[0], *((name, part) for part in range(1, member.divisions)), member.nodes[1]]
        for name, member in frame.all_members.items()
    }
    points = dict.fromkeys([*nodes, *(point for chain in chains.values() for point in chain)])
    first = {point: 3 * number for number, point in enumerate(points)}
    if not signs or 3 * len(first) > _MOST_FREEDOMS:
        return {name: np.zeros((len(chain), 2)) for name, chain in chains.items()}
    unit = np.eye(3 * len(first))
    size = np.ptp(list(nodes.values()), axis=0).max()

    def freedom(node: str, direction: str) -> Floats:
        return unit[first[node] + DIRECTIONS.index(direction)]

    held = [freedom(node, way) for node, ways in frame.all_supports.items() for way in ways]
    held += [
        freedom(a, way) - freedom(b, way)
        for tie in frame.all_ties
        for a, b in pairwise(tie.nodes)
        for way in tie.directions
    ]
    work = np.zeros(len(unit))
    for name, member in frame.all_members.items():
        run, rise = (nodes[member.nodes[1]] - nodes[member.nodes[0]]) / (member.divisions * size)
        for part, (a, b) in enumerate(pairwise(first[point] for point in chains[name]), 1):
            across, up = unit[b] - unit[a], unit[b + 1] - unit[a + 1]
            held.append(run * across + rise * up)
            chord = (run * up - rise * across) / (run * run + rise * rise)
            for end, at in enumerate((a, b), 1):
                is_outer = part == (1 if end == 1 else member.divisions)
                sign = signs.get(f"{name}/{part}:{end}") or (is_outer and signs.get(f"{name}:{end}"))
                if sign:
                    work += sign * (unit[at + 2] - chord)
                elif sections[member.section].bends and not (is_outer and member.connections[end - 1] == 0):
                    held.append(unit[at + 2] - chord)
    # Of the motions that strain nothing, this is the one on which the hinges do the most work.
    motion = (work - np.linalg.lstsq(held, np.array(held) @ work, rcond=1e-9)[0]).reshape(-1, 3)[:, :2]
    largest = np.abs(motion).max()
    motion = motion / largest if largest > 1e-8 else 0 * motion
    return {name: motion[[first[point] // 3 for point in chain]] for name, chain in chains.items()}
