"""This module turns a plate into a linear model."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.errors import InputError, located
from rsdra.core.jets import Values
from rsdra.core.schema import evaluate
from rsdra.statics import elements, rectangle, triangle
from rsdra.statics.elements import Group
from rsdra.statics.linear import LinearStatics, Measure, displacement, reaction
from rsdra.statics.states import State
from rsdra.statics.system import System
from rsdra.structures.plate import Plate
from rsdra.structures.responses import OF_PLATES, Response

_SQUARE = 1e-6  # A rectangle's corner may be out of place by this share of its sides.
_NO_STIFFNESS = 1e-14


class LinearPlate:
    def __init__(self, plate: Plate, nominal: Columns) -> None:
        self.plate = plate
        self.is_bent = plate.action == "bending"
        self._coordinates = [value for node in plate.all_nodes.values() for value in node]
        self._node_rows = {node: row for row, node in enumerate(plate.all_nodes)}
        self._element_rows = {name: row for row, name in enumerate(plate.all_elements)}
        with located("plate"):
            self._corners = self._ordered_corners(self._positions(nominal, 1)[..., 0])
            equations = self._number_freedoms()
            self.sheet = self._sheet()
            loads = [
                (int(f), q)
                for n, row in plate.loads.items()
                for f, q in zip(self._at(n), row, strict=True)
                if q
            ]
            self.system = System(
                [self.sheet, elements.at_freedoms(loads, [])], equations, self._freedoms.size
            )
            self._refuse_mechanism(nominal)

    def statics(self, responses: Mapping[str, Response]) -> LinearStatics:
        measures = {}
        for name, response in responses.items():
            with located(f"responses.{name}"):
                measures[name] = self._measure(response)
        return LinearStatics(self.system, measures, self._keeps_shape)

    def _at(self, node: str) -> Sequence[int]:
        return self._freedoms[self._node_rows[node]].tolist()

    def _positions(self, variables: Columns, samples: int) -> Floats:
        return evaluate(self._coordinates, variables, samples).reshape(-1, 2, samples)

    def _ordered_corners(self, positions: Floats) -> Ints:
        """Orders each element's corners anticlockwise, and a rectangle's from its lower left."""
        corners = np.array([[self._node_rows[n] for n in e.nodes] for e in self.plate.all_elements.values()])
        x, y = (positions[corners] - positions[corners].mean(axis=1, keepdims=True)).transpose(2, 0, 1)
        corners = np.take_along_axis(corners, np.argsort(np.arctan2(y, x), axis=1), axis=1)
        if not (is_sound := self._are_sound(positions[corners][..., None])).all():
            shape = "a rectangle with sides along x and y" if self.is_bent else "a triangle with an area"
            raise InputError(
                f"must make {shape}", f"elements.{list(self._element_rows)[is_sound.argmin()]}.nodes"
            )
        return corners

    def _are_sound(self, corners: Floats) -> Bools:
        """Says whether each element has a valid shape.

        `corners` has the shape (elements, corners, 2, samples).
        """
        sides = corners[:, 1:] - corners[:, :1]
        area = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 1, 0] * sides[:, 0, 1]
        size = np.abs(sides).max(axis=(1, 2))
        if not self.is_bent:
            return area > 1e-9 * size**2
        misfit = np.abs(sides - sides[:, 1:2] * np.array([[1, 0], [1, 1], [0, 1]])[:, :, None]).max(
            axis=(1, 2)
        )
        return (area > 1e-9 * size**2) & (sides[:, 0, 0] > 0) & (misfit <= _SQUARE * size)

    def _keeps_shape(self, variables: Columns, samples: int) -> Bools:
        if not any(isinstance(value, str) for value in self._coordinates):
            return np.ones(samples, bool)
        size = max(2**18 // len(self._corners), 1)
        parts = (
            {name: v[start : start + size] for name, v in variables.items()}
            for start in range(0, samples, size)
        )
        sound = [
            self._are_sound(self._positions(p, len(next(iter(p.values()))))[self._corners]) for p in parts
        ]
        return np.concatenate([np.ones(0, bool), *(each.all(axis=0) for each in sound)])

    def _number_freedoms(self) -> int:
        plate = self.plate
        held = np.array(
            [[d in plate.all_supports.get(n, ()) for d in plate.directions] for n in plate.all_nodes]
        )
        self._freedoms = np.argsort(np.argsort(held.ravel(), kind="stable")).reshape(held.shape)
        if held.all():
            raise InputError("every freedom is held, so nothing can move", "supports")
        return int(np.sum(~held))

    def _sheet(self) -> Group:
        listed = self.plate.all_elements.values()
        quantities = {
            key: [getattr(element, key) for element in listed] for key in ("E", "nu", "t", "pressure")
        }
        for corner in (1, 3) if self.is_bent else (1, 2, 3):
            for axis, name in enumerate("xy"):
                nodes = self._corners[:, corner - 1].tolist()
                quantities[f"{name}{corner}"] = [self._coordinates[2 * node + axis] for node in nodes]
        freedoms = self._freedoms[self._corners].reshape(len(listed), -1)
        if self.is_bent:
            return Group(freedoms, quantities, rectangle.stiffness, rectangle.load)
        return Group(freedoms, quantities, triangle.stiffness)

    def _refuse_mechanism(self, nominal: Columns) -> None:
        """Refuses a mechanism, which inverse iteration finds.

        It uses one material throughout, so that stiff parts cannot hide a loose one.
        """
        system = self.system
        uniform = {
            key: np.full((len(self._corners), 1), value)
            for key, value in (("E", 1.0), ("nu", 0.0), ("t", 1.0))
        }
        formula = rectangle.stiffness if self.is_bent else triangle.stiffness
        entries = system.assemble(
            {self.sheet: formula({**State(system, nominal).parameters(self.sheet), **uniform})}
        )
        matrix = system.sparse(entries[:, 0])
        scale = np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0)
        solve = splu(
            (matrix + diags_array(_NO_STIFFNESS * scale)).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0
        ).solve
        motion = np.random.default_rng(0).standard_normal(system.equations)
        for _ in range(4):
            motion = solve(scale * motion)
            motion /= np.sqrt(motion @ (scale * motion))
        if motion @ (matrix @ motion) < _NO_STIFFNESS:
            [[node, direction]] = np.argwhere(self._freedoms == np.argmax(motion**2 * scale))
            raise InputError(
                f"the plate is a mechanism: node {list(self._node_rows)[node]!r} can move in "
                f"{self.plate.directions[direction]} without straining anything. Check the supports"
            )

    def _measure(self, response: Response) -> Measure:
        if response.kind not in OF_PLATES:
            raise InputError("cannot be measured in a plate", response.kind)
        if response.von_mises:
            return self._von_mises(self._element_rows[response.von_mises], response.node)
        freedom = self._at(response.place)[self.plate.directions.index(response.direction or "")]
        if response.kind == "displacement":
            return displacement(freedom)
        if freedom < self.system.equations:
            raise InputError(f"node {response.place!r} has no support in {response.direction}", "reaction")
        return reaction(self.system, freedom)

    def _von_mises(self, row: int, node: str | None) -> Measure:
        at = (0.0, 0.0)
        if node is not None and self.is_bent:
            at = rectangle.CORNERS[self._corners[row].tolist().index(self._node_rows[node])]

        def measure(state: State) -> Values:
            given = (state.parameters(self.sheet, [row]), state.displacements(self.sheet.freedoms[[row]]))
            sx, sy, txy = rectangle.stresses(*given, at) if self.is_bent else triangle.stresses(*given)
            return np.sqrt(sx * sx + sy * sy - sx * sy + 3.0 * txy * txy)[0]

        return measure
