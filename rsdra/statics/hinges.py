"""This module gives a frame's end moments as a linear function of its load factor and hinge rotations.

M = λ M₀ - Z θ. Once a hinge has formed its moment is known and its rotation is not, which exchanges
the two in that relation. A hinge for which the exchange has no pivot completes a mechanism.
"""

from typing import Any, NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.schema import evaluate
from rsdra.statics.beam import Beam
from rsdra.statics.frames import LinearFrame
from rsdra.statics.states import State

MAX_HINGES = 300
NO_PIVOT, NO_WORK = 1e-9, 1e-6
NO_MOMENT = 1e-9  # A moment below this share of the frame's largest is the rounding of a zero.


class Hinges(NamedTuple):
    """These arrays have one row per sample.

    Moments and rotations are scaled so that each end's stiffness is 1.
    """

    tableau: Floats  # (samples, hinges, hinges + 1): M from θ, and from λ in the last column
    strength: Floats
    residual: Floats  # the moment that is left after failure
    scale: Floats


class HingeLayout:
    """The layout lists the element ends that can yield.

    Each is named `member:end`, or `member/part:end` within a member.
    """

    def __init__(self, frame: LinearFrame) -> None:
        self.frame, structure = frame, frame.structure
        self.names: list[str] = []
        self._sections: list[str] = []
        places = []
        for name, member in structure.frame.all_members.items():
            parts = structure.mesh.elements_of[name]
            for part, element in enumerate(parts, 1):
                if not structure.section_of(element).yields:
                    continue
                # Where two parts meet, one hinge serves both.
                for end in (1, 2) if part == 1 else (2,):
                    is_outer = end == 1 or part == len(parts)
                    if not (is_outer and member.connections[end - 1] == 0):
                        self.names.append(f"{name}:{end}" if is_outer else f"{name}/{part}:{end}")
                        self._sections.append(structure.mesh.parts[element].section)
                        places.append((element, end - 1))
        if not 0 < len(places) <= MAX_HINGES:
            raise InputError(f"needs from 1 to {MAX_HINGES} element ends with a strength, not {len(places)}")
        for name in dict.fromkeys(self._sections):
            kept = evaluate([structure.sections[name].residual], structure.nominal_values, 1).item()
            if kept > 1:
                raise InputError(f"section {name!r} has a `residual` of {kept:g}; a hinge keeps at most 1")
        self._elements, self._ends = np.array(places).T
        self.values_a_sample = len(places) * max(len(places), frame.system.freedoms)

    def at(self, state: State) -> Hinges:
        system = self.frame.system
        beams = self.frame.beams
        count = len(self.names)
        samples = max((len(values) for values in state.variables.values()), default=1)
        beam = Beam(state.parameters(beams, self._elements))
        freedoms = beams.freedoms[self._elements]
        at_first = (self._ends == 0)[:, None]
        rows: Any = np.where(at_first[:, None], *beam.moments_per_freedom())
        forces = np.zeros((system.freedoms, count, rows.shape[-1]))
        np.add.at(forces, (freedoms, np.arange(count)[:, None]), rows)
        moved = system.with_held(system.solve(state.stiffness, forces[: system.equations]))
        relief = sum(rows[:, d, None] * moved[freedoms[:, d]] for d in range(freedoms.shape[1]))
        is_same_element = (self._elements[:, None] == self._elements)[:, :, None]
        own = (
            np.where(np.eye(count, dtype=bool)[:, :, None], beam.near[:, None], beam.far[:, None])
            * is_same_element
        )
        elastic = np.where(at_first, *beam.forces(state.displacements(freedoms))[1:])

        scale = np.broadcast_to(beam.near**-0.5, (count, samples))
        tableau = np.concatenate(
            [(relief - own) * scale, np.broadcast_to(elastic, scale.shape)[:, None]], axis=1
        )
        structure = self.frame.structure
        strengths = {
            name: structure.sections[name].values(structure.units, state.variables, samples).plastic_moment
            for name in set(self._sections)
        }
        strength = np.array([strengths[name] for name in self._sections]) * scale
        kept = evaluate(
            [structure.sections[name].residual for name in self._sections], state.variables, samples
        )
        return Hinges(
            (tableau * scale[:, None]).transpose(2, 0, 1).copy(), strength.T, (kept * strength).T, scale.T
        )


def exchanged(tableau: Floats, hinges: Ints | int) -> Floats:
    """Returns each sample's tableau with the moment and the rotation of its hinge exchanged."""
    each = np.arange(len(tableau))
    column, row = tableau[each, :, hinges], tableau[each, hinges]
    per_pivot = 1.0 / row[each, hinges][:, None]
    result = tableau - (column * per_pivot)[:, :, None] * row[:, None]
    result[each, :, hinges], result[each, hinges] = column * per_pivot, -row * per_pivot
    result[each, hinges, hinges] = per_pivot[:, 0]
    return result


Path = tuple[tuple[int, int], ...]
"""A path lists hinges in the order in which they form, each with the sign of its moment."""


def under_full_load(hinges: Hinges, path: Path) -> tuple[Floats, Floats]:
    """Returns every end's moment, and the path's rotations, with its hinges at their residual strength."""
    formed, signs = np.array(path, dtype=np.int64).reshape(-1, 2).T
    columns, elastic = hinges.tableau[:, :, formed], hinges.tableau[:, :, -1]
    change = signs * hinges.residual[:, formed] - elastic[:, formed]
    rotations: Any = np.linalg.solve(columns[:, formed], change[:, :, None])
    return elastic + (columns @ rotations)[:, :, 0], rotations[:, :, 0]


def margins_along(hinges: Hinges, path: Path) -> Floats:
    """Returns strength less moment at each hinge of the path, with a row per stage.

    At each stage, the hinges before it have formed.
    """
    order, signs = np.array(path).T
    table = hinges.tableau[:, order[:, None], [*order, -1]].transpose(1, 2, 0).copy()
    for i in range(len(path) - 1):  # Gaussian elimination forms the hinges one by one
        shed = np.concatenate(
            [table[i, i + 1 : -1], [table[i, -1] - signs[i] * hinges.residual[:, order[i]]]]
        )
        table[i + 1 :, i + 1 :] -= (table[i + 1 :, i] / table[i, i])[:, None] * shed
    return (hinges.strength.T[order] - signs[:, None] * table[:, -1]) / hinges.scale.T[order]


def mechanism_of(tableau: Floats, path: Path) -> dict[int, bool] | None:
    """Returns the mechanism that the path's last hinge completes, or None.

    It maps each hinge that turns to whether it turns with its moment.
    """
    (*formed, last), signs = (np.array(part) for part in zip(*path, strict=True))
    turns = -np.linalg.solve(tableau[np.ix_(formed, formed)], tableau[formed, last])
    if abs(tableau[last, last] + tableau[last, formed] @ turns) >= NO_PIVOT:
        return None
    work = np.append(turns, 1.0) * signs * signs[-1]
    return {hinge: bool(done > 0) for (hinge, _), done in zip(path, work, strict=True) if abs(done) > NO_WORK}
