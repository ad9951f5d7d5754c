"""Warns of Rayleigh damping that drags a building on bearings against the ground."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rsdra.core.arrays import Ints
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.laws.law import Traits
from rsdra.dynamics.model import DiscreteModel
from rsdra.dynamics.nodes import X

_NOTICEABLE = 0.01  # of critical damping


class _Bearing(NamedTuple):
    """This link acts along x alone, between two of the model's freedoms."""

    first: int
    second: int
    name: str
    law: Traits
    damping: Rayleigh


def isolation_warnings(
    model: DiscreteModel, factors: Mapping[Rayleigh, Mapping[str, float]]
) -> list[CodedWarning]:
    """Warns if most of the mass rides on bearings that yield, and the damping resists their travel.

    `factors` has those of each of the model's dampings, at the nominal values.
    """
    if not (model.nonlinear_links and model.members):
        return []
    bearings, mass = _isolation_of(model)
    yielding = [each.name for each in bearings if each.law.final_stiffness < each.law.stiffness]
    if not yielding:
        return []
    on_mass = factors[model.damping]["mass"]
    dashpot = on_mass * mass + sum(factors[each.damping]["initial"] * each.law.stiffness for each in bearings)
    critical_dashpot = 2.0 * math.sqrt(sum(each.law.final_stiffness for each in bearings) * mass)
    if dashpot <= _NOTICEABLE * critical_dashpot:
        return []
    key = "ratio" if model.damping.ratio else "mass" if on_mass else "initial"
    amount = ""
    if dashpot < critical_dashpot:
        amount = f", with about {100 * dashpot / critical_dashpot:.0f} % of critical damping once they yield"
    return [
        caution(
            "damping-drags-bearings",
            f"damping.{key}: it also drags the building against the ground on its bearings, such as "
            f"{yielding[0]!r}{amount}. Their travel comes out too small, often by a quarter or more. Give "
            "`damping.elastic` alone instead, which damps the members only: ratio · T / π seconds, for the "
            "period T of the frame on a fixed base.",
        )
    ]


def _isolation_of(model: DiscreteModel) -> tuple[list[_Bearing], float]:
    """Finds the links that alone hold a framed body with most of the mass in x, and that body's mass."""
    ends = np.concatenate([member.ends for member in model.members.values()])
    links, body_of = _bodies_of(model, ends)
    masses = np.where(model.directions == X, model.parameters(model.nominal).mass[:, 0], 0.0)
    for group in model.elements:
        if group.masses:
            np.add.at(masses, group.joined[:, X], group.masses)
    masses[model.equations :] = 0.0
    by_body = np.bincount(body_of, masses)
    body = int(by_body.argmax())
    is_framed = (body_of[ends[:, X]] == body).any()
    if body == body_of[model.equations] or not is_framed or by_body[body] <= 0.5 * by_body.sum():
        return [], 0.0
    bearings = [link for link in links if (body_of[link.first] == body) != (body_of[link.second] == body)]
    return bearings, float(by_body[body])


def _bodies_of(model: DiscreteModel, ends: Ints) -> tuple[list[_Bearing], Ints]:
    """Cuts the links that act along x, and numbers the body that each freedom in x then belongs to."""
    size, heights = len(model.directions), model.heights()
    joined = ends[:, [X, 3 + X]].tolist()
    joined += [[held, model.equations] for held in range(model.equations, size)]
    in_x: list[tuple[int, int, Spring | Bar, bool]] = [
        (spring.first, spring.second, spring, True)
        for spring in model.springs
        if model.directions[spring.first] == X
    ]
    for bar in model.bars:
        first, second = (int(model.nodes[node].freedoms[X]) for node in bar.nodes)
        in_x.append((first, second, bar, heights[bar.nodes[0]] == heights[bar.nodes[1]]))
    links = []
    for first, second, link, is_level in in_x:
        law = link.behaviour.traits(model.nominal_values)
        if law.stiffness and is_level:
            links.append(_Bearing(first, second, link.name, law, link.damping or model.damping))
        elif law.stiffness:
            joined.append([first, second])
    rows, columns = np.array(joined).T
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    return links, connected_components(graph, directed=False)[1]
