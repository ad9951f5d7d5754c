"""Warns of Rayleigh damping that drags a building on bearings against the ground."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rsdra.core.arrays import Ints
from rsdra.core.schema import evaluate
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.settings import Damping
from rsdra.structures.links import Behaviour
from rsdra.structures.mesh import X, Y
from rsdra.structures.structure import Structure

_NOTICEABLE = 0.01  # of critical damping


class _Bearing(NamedTuple):
    """A link that acts along x alone, between two of the mesh's freedoms."""

    first: int
    second: int
    behaviour: Behaviour
    name: str


def isolation_warnings(
    structure: Structure, damping: Damping, on_mass: float, on_initial_stiffness: float
) -> list[CodedWarning]:
    """Warn if most of the mass rides on bearings that yield, and the damping resists their travel.

    The two factors are those of the nominal frame, in 1/s and in seconds.
    """
    if not (structure.nonlinear_links and len(structure.mesh.ends)):
        return []
    bearings, mass = _isolation_of(structure)
    yielding = [each.name for each in bearings if each.behaviour.model not in ("elastic", "viscous")]
    if not yielding:
        return []
    initial, final = np.sum([_stiffnesses_of(each.behaviour, structure) for each in bearings], axis=0)
    dashpot = on_mass * mass + on_initial_stiffness * initial
    critical_dashpot = 2.0 * math.sqrt(final * mass)
    if dashpot <= _NOTICEABLE * critical_dashpot:
        return []
    key = "ratio" if damping.ratio else "mass" if on_mass else "initial"
    amount = (
        f", with about {100 * dashpot / critical_dashpot:.0f} % of critical damping once they yield"
        if dashpot < critical_dashpot
        else ""
    )
    return [
        caution(
            "damping-drags-bearings",
            f"damping.{key}: it also drags the building against the ground on its bearings, such as "
            f"{yielding[0]!r}{amount}. Their travel comes out too small, often by a quarter or more. Give "
            "`damping.elastic` alone instead, which damps the members only: ratio · T / π seconds, for the "
            "period T of the frame on a fixed base.",
        )
    ]


def _isolation_of(structure: Structure) -> tuple[list[_Bearing], float]:
    """Find the links that alone hold a framed body with most of the mass in x, and that body's mass."""
    mesh, nominal = structure.mesh, structure.nominal
    links, body_of = _bodies_of(structure)
    masses = np.where(mesh.directions == X, nominal.nodal_mass[:, 0], 0.0)
    np.add.at(masses, mesh.ends[:, X], nominal.consistent_mass[:, 0])
    masses[mesh.equations :] = 0.0
    by_body = np.bincount(body_of, masses)
    body = int(by_body.argmax())
    is_framed = (body_of[mesh.ends[:, X]] == body).any()
    if body == body_of[mesh.ground[X]] or not is_framed or by_body[body] <= 0.5 * by_body.sum():
        return [], 0.0
    bearings = [link for link in links if (body_of[link.first] == body) != (body_of[link.second] == body)]
    return bearings, float(by_body[body])


def _bodies_of(structure: Structure) -> tuple[list[_Bearing], Ints]:
    """Cut the links that act along x, and number the body that each freedom in x then belongs to."""
    mesh = structure.mesh
    heights = dict(zip(mesh.at_node, structure.positions(structure.nominal_values, 1)[:, Y, 0], strict=True))
    links = [_Bearing(*spring) for spring in mesh.springs if mesh.directions[spring.first] == X]
    joined = mesh.ends[:, [X, 3 + X]].tolist()
    joined += [[held, mesh.ground[X]] for held in range(mesh.equations, len(mesh.directions))]
    for bar in mesh.bars:
        first, second = (int(mesh.at_node[node][X]) for node in bar.nodes)
        if heights[bar.nodes[0]] == heights[bar.nodes[1]]:
            links.append(_Bearing(first, second, bar.behaviour, bar.name))
        elif bar.behaviour.model != "viscous":
            joined.append([first, second])
    size, (rows, columns) = len(mesh.directions), np.array(joined).T
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    return links, connected_components(graph, directed=False)[1]


def _stiffnesses_of(behaviour: Behaviour, structure: Structure) -> tuple[float, float]:
    """Give a law's stiffness at rest, and that after it has yielded."""
    keys = [behaviour.quantities.get(key, 0.0) for key in ("k", "hardening", "kp")]
    k, hardening, kp = evaluate(keys, structure.nominal_values, 1).ravel().tolist()
    return k, k if behaviour.model == "elastic" else hardening * k + kp
