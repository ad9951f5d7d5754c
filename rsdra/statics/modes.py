"""This module finds a frame's first modes of vibration, with the mass that takes part in each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rsdra.core.ties import first_lowest
from rsdra.dynamics.model import PERIODS_REPORTED
from rsdra.dynamics.nodes import ROTATION, X, Y
from rsdra.statics.eigen import lowest_modes
from rsdra.statics.frames import LinearFrame
from rsdra.statics.states import State


@dataclass(frozen=True)
class Mode:
    """This is one mode of the unloaded elastic frame.

    Attributes
    ----------
    period
        The natural period, in seconds.
    participating_mass
        Its effective mass under ground motion in "x" and in "y", as a share of the free mass in that
        direction.
    shape
        Each node's x, y and rz, scaled so that the largest translation is 1.
    """

    period: float
    participating_mass: Mapping[str, float]
    shape: Mapping[str, tuple[float, ...]]


def modes_of(frame: LinearFrame, count: int = PERIODS_REPORTED) -> list[Mode]:
    """Returns the lowest `count` modes at the nominal values, or fewer if the frame has fewer masses."""
    system = frame.system
    mesh = frame.structure.mesh
    count = min(count, frame.structure.mode_count)
    if not count:
        return []
    state = State(system, frame.structure.nominal_values)
    entries = system.assemble(system.each("mass", system.evaluate(state.variables)))[:, 0]
    values, vectors = lowest_modes(system, state.stiffness[:, 0], entries, count)
    mass = system.sparse(entries)
    directions = mesh.directions[: mesh.equations]
    modes = []
    ground = {"x": 1.0 * (directions == X), "y": 1.0 * (directions == Y)}
    for value, vector in zip(values, vectors.T, strict=True):
        translations = vector[directions != ROTATION] if np.any(vector[directions != ROTATION]) else vector
        shape = system.with_held(vector / translations[first_lowest(-np.abs(translations))]) + 0.0
        shares = {
            name: float(
                (vector @ (mass @ r)) ** 2 / (vector @ (mass @ vector)) / (r @ (mass @ r) or math.inf)
            )
            for name, r in ground.items()
        }
        at_nodes = {node: tuple(shape[freedoms].tolist()) for node, freedoms in mesh.at_node.items()}
        modes.append(Mode(math.tau / math.sqrt(value), shares, at_nodes))
    return modes
