"""Lays a batch of samples out in the kernel's tables, and reads results back."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rsdra.arrays import Columns, Floats
from rsdra.dynamics.gauges import Gauge
from rsdra.dynamics.kernel import layout
from rsdra.dynamics.kernel.lanes import LANES
from rsdra.dynamics.kernel.tables import Rows, allocate, as_bytes
from rsdra.dynamics.loading import Excitation
from rsdra.schema import evaluate
from rsdra.structures.mesh import Mesh
from rsdra.structures.sections import end_stiffnesses
from rsdra.structures.structure import Structure

_SURFACES = {"none": layout.MOMENT_ONLY, "aisc": layout.AISC, "elliptic": layout.ELLIPTIC}
_SHAPES = {
    None: layout.TABULATED,
    "rectangular": layout.RECTANGULAR,
    "triangular": layout.TRIANGULAR,
    "decaying": layout.DECAYING,
    "half-sine": layout.HALF_SINE,
}


class Batch:
    """The tables of `samples` samples. Spare lanes in the last block repeat the last sample."""

    def __init__(self, structure: Structure, variables: Columns, samples: int) -> None:
        self.samples = samples
        self._blocks = -(-samples // LANES)
        self._lanes = self._blocks * LANES
        padded = np.minimum(np.arange(self._lanes), samples - 1)
        self._variables = {name: values[padded] for name, values in variables.items()}
        self._properties = structure.properties(self._variables, self._lanes)

        self.run = self._table(layout.Run, 1)
        # The solver's last tile may reach two rows past the equations.
        self.freedoms = self._table(
            layout.Freedom, max(len(structure.mesh.directions), structure.mesh.equations + 2)
        )
        self.elements = self._table(layout.Element, len(structure.mesh.ends))
        self.springs = self._table(layout.Spring, len(structure.mesh.springs))
        self.excitations = self._table(layout.Excitation, 0)
        self.probes = self._table(layout.Probe, 0)
        self.modes = self._table(layout.Mode, 0)
        self.history = self._table(layout.Entry, 0)
        self._pack_matrix(structure.mesh)
        self._pack_freedoms(structure)
        self._pack_elements(structure)
        self.set(
            self.run,
            equations=structure.mesh.equations,
            corotational=structure.frame.geometry == "corotational",
            consistent_mass=structure.frame.mass_matrix == "consistent",
        )

    def memory(self) -> layout.Memory:
        return layout.Memory(*(as_bytes(getattr(self, name)) for name in layout.Memory._fields))

    def set(self, table: Rows, **fields: Any) -> None:
        """A `Lanes` field takes (rows, samples) values, and any other field one value a row."""
        for name, values in fields.items():
            if table[name].ndim == 2:
                table[name] = values
                continue
            rows, values = table.shape[1], np.asarray(values)
            if values.ndim and values.shape[-1] == self.samples != self._lanes:
                values = values[..., np.minimum(np.arange(self._lanes), self.samples - 1)]
            spread = np.broadcast_to(values, (rows, self._lanes))
            table[name] = spread.reshape(rows, self._blocks, LANES).swapaxes(0, 1)

    def get(self, table: Rows, name: str) -> Floats:
        """A `Lanes` field, as (rows, samples)."""
        values: Floats = table[name].swapaxes(0, 1).reshape(table.shape[1], self._lanes)
        return values[:, : self.samples]

    def ask_for_modes(self, numbers: Sequence[int]) -> None:
        self.modes = self._table(layout.Mode, len(numbers))
        self.set(self.modes, number=numbers)

    def attach_gauges(self, gauges: Sequence[Gauge], recorded_steps: int) -> None:
        self.probes = self._table(layout.Probe, len(gauges))
        self.history = self._table(layout.Entry, len(gauges) * recorded_steps)
        for row, gauge in enumerate(gauges):
            self.set(
                self.probes[:, row : row + 1],
                kind=gauge.kind,
                first=gauge.first,
                second=gauge.second,
                factor=gauge.factor(self._properties, self._variables),
                offset=gauge.offset(self._properties, self._variables),
            )

    def attach_excitations(self, excitations: Sequence[Excitation]) -> None:
        """Their points are taken to lie one table after another, in this order."""
        self.excitations = self._table(layout.Excitation, len(excitations))
        bounds = np.cumsum([0, *(len(excitation.points) for excitation in excitations)])
        self.set(
            self.excitations,
            direction=[e.direction for e in excitations],
            freedom=[-1 if e.freedom is None else e.freedom for e in excitations],
            shape=[_SHAPES[e.pulse] for e in excitations],
            cursor=bounds[:-1],
            stop=bounds[1:],
            peak=[1.0 if e.pulse else np.abs(e.points[:, 1]).max() for e in excitations],
            **{
                key: evaluate([getattr(e, key) for e in excitations], self._variables, self._lanes)
                for key in ("amplitude", "start", "duration")
            },
        )

    def _table(self, row: type, rows: int) -> Rows:
        return allocate(row, self._blocks, rows)

    def _pack_matrix(self, mesh: Mesh) -> None:
        first = np.minimum.reduceat(mesh.first_columns, range(0, mesh.equations, 3)) // 3
        past_diagonal = np.arange(1, len(first) + 1)
        ends = np.cumsum(past_diagonal - first)
        self.bands = allocate(layout.Band, 1, len(first))
        self.set(self.bands, first=first, start=ends - past_diagonal)
        self.tiles = allocate(layout.TileEntry, 1, ends[-1])
        self.entries = self.tiles.view(allocate(layout.Entry, 0, 0).dtype)
        band, within = np.divmod(np.arange(mesh.equations), 3)
        self.set(
            self.freedoms[:, : mesh.equations],
            row_offset=9 * (ends - past_diagonal)[band] + 3 * within,
            column_offset=9 * band + within,
        )

    def _pack_freedoms(self, structure: Structure) -> None:
        mesh, at = structure.mesh, self._properties
        self.set(
            self.freedoms[:, : len(mesh.directions)],
            direction=mesh.directions,
            massless=~structure.has_mass(),
            mass=at.nodal_mass,
            static_load=at.nodal_load,
        )
        self.set(
            self.springs,
            first=[spring.first for spring in mesh.springs],
            second=[spring.second for spring in mesh.springs],
            stiffness=at.spring_stiffness,
        )

    def _pack_elements(self, structure: Structure) -> None:
        at, section, strength = (
            self._properties,
            self._properties.section,
            structure.nominal.section,
        )
        axial = section.axial_rigidity / at.length
        near, far = end_stiffnesses(section.bending_rigidity, section.shear_flexibility, at.length)
        # In series with the elastic stiffness k, k b / (1 - b) leaves the stiffness b k.
        hardening = section.hardening / (1.0 - section.hardening)
        surface = np.select(
            [np.isinf(strength.plastic_moment), np.isinf(strength.squash_load)],
            [layout.ELASTIC, layout.MOMENT_ONLY],
            _SURFACES[structure.frame.interaction],
        )
        ends = dict(zip(layout.Ends._fields, structure.mesh.ends.T, strict=True))
        self.set(self.elements["ends"], **ends)
        self.set(self.elements["initial"], cos=at.cos, sin=at.sin, per_length=1.0 / at.length)
        self.set(
            self.elements,
            surface=surface[:, 0],
            length=at.length,
            axial_stiffness=axial,
            near_stiffness=near,
            far_stiffness=far,
            fixed_end_moment=-at.load_across * at.length**2 / 12.0,
            axial_load=at.load_along * at.length,
            per_squash_load=1.0 / section.squash_load,
            per_plastic_moment=1.0 / section.plastic_moment,
            axial_hardening=hardening * axial,
            hinge_hardening=hardening * (near + far),
            consistent_mass=at.consistent_mass,
        )
