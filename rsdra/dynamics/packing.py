"""Lays a frame out in the kernel's block, and runs batches of samples through it."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.schema import evaluate
from rsdra.dynamics.elements.families import FAMILIES
from rsdra.dynamics.elements.group import ElementGroup, Samples
from rsdra.dynamics.kernel import solver
from rsdra.dynamics.kernel.block import Block, Place, aligned_memory
from rsdra.dynamics.kernel.families import Coupling, serve_elements
from rsdra.dynamics.kernel.jobs import Job
from rsdra.dynamics.kernel.probes import serve_probes
from rsdra.dynamics.kernel.routines import address_of, callable_from_python
from rsdra.dynamics.kernel.rows import Row, layout_of
from rsdra.dynamics.kernel.state import Family, Frame, Freedom
from rsdra.dynamics.responses.plan import ProbePlan, Values
from rsdra.dynamics.sparsity import Sparsity, find_sparsity
from rsdra.structures.mesh import ROTATION
from rsdra.structures.structure import Structure

_STRIDES = (1e-4, 1e-2)  # in radians

Inputs = list[tuple[Place, Any]]
"""`Lanes` fields, each with its values: one row a place, and one column a sample."""
Routine = Callable[[Frame, Job, int], None]


class PackedFrame:
    """A structure's freedoms, elements and matrix, and some probes. Making one compiles what they need.

    More can be set in `block` until the first `run`. `last` is the row of one more element, which
    does each task after all the others.
    """

    def __init__(self, structure: Structure, plans: Sequence[ProbePlan], last: Any = None) -> None:
        self.structure, self.block, self._plans = structure, Block(), plans
        self.frame = self.block.reserve(Frame)
        self._groups = [group for family in FAMILIES for group in family(structure)]
        joined = [np.column_stack(list(group.freedoms.values())) for group in self._groups]
        self._sparsity = _sparsity_of(
            structure.mesh.equations, tuple((j.shape[1], j.tobytes()) for j in joined)
        )
        self.equations = self._sparsity.equation  # the row in `free` of each of the mesh's free freedoms
        self.freedoms = self._pack_freedoms()
        self._entries = self._pack_matrix()
        self._elements = [self._pack_group(*each) for each in zip(self._groups, joined, strict=True)]
        self._sources: list[tuple[Place, Values]] = [
            (rows, group.values) for rows, group in zip(self._elements, self._groups, strict=True)
        ]
        self.probes = self._pack_probes()
        self._sources += [(row, plan.values) for row, plan in zip(self.probes, plans, strict=True)]
        more = [self.block.reserve(last, 1)] if last else []
        self.block.set(
            self.frame,
            {
                "elements": self._families(serve_elements, [*self._elements, *more]),
                "corotational": structure.frame.geometry == "corotational",
                "hinge_stiffening": 1.0,
                "static_collapse_drift": math.inf,
                "collapse_storey_drift": math.inf,
                "storey_drift": self.frame["zero"],
                **{flag: True for plan in plans for flag in plan.needs},
            },
        )

    def element(self, name: Hashable) -> Place:
        """See `Places`."""
        rows, index = self._named[name]
        return rows[index]

    def table(self, row: Any, rows: Sequence[Mapping[str, Any]], values: Values | None = None) -> Place:
        """See `Places`."""
        table = self.block.reserve(row, len(rows))
        for index, fields in enumerate(rows):
            self.block.set(table[index], fields)
        self._sources += [(table, values)] if values else []
        return table

    def inputs(self, samples: Samples) -> Inputs:
        """What the structure and the probes need of each sample."""
        free = self.freedoms[: self.structure.mesh.equations]
        at, count = samples.at, len(free.offsets)
        inputs: Inputs = [(free["mass"], at.nodal_mass[:count]), (free["static_load"], at.nodal_load[:count])]
        for rows, source in self._sources:
            inputs += [(rows[path], values) for path, values in source(samples).items()]
        return inputs

    def run(
        self,
        routine: Routine,
        task: int,
        samples: int,
        inputs: Inputs,
        outputs: Sequence[Place],
        refills: bool = False,
    ) -> Floats:
        """The outputs' values after the task, one row a place. Several threads may call it at once.

        With `refills`, a lane whose time history has ended starts the next sample's at once.
        """
        given = [place.words for place, _ in inputs]
        input_words, output_words = np.concatenate(given), np.concatenate([place.words for place in outputs])
        values, results, done = (
            np.empty((len(input_words), samples)),
            np.empty((len(output_words), samples)),
            0,
        )
        for words, (_, some) in zip(given, inputs, strict=True):
            values[done : (done := done + len(words))] = some
        memory, vectors = (
            aligned_memory(len(self._image) * (1 + refills)),
            self._vector_words if refills else np.empty(0, np.int64),
        )
        counts = {
            "samples": samples,
            "words": len(self._image),
            "vectors": len(vectors),
            "inputs": len(values),
            "outputs": len(results),
        }
        arrays: dict[str, Any] = {"image": self._image, "values": values, "results": results}
        arrays |= {"input_words": input_words, "output_words": output_words, "vector_words": vectors}
        fields = counts | {name: array.ctypes.data for name, array in arrays.items()}
        job = np.array([fields[name] for name in layout_of(Job).fields], np.int64)
        callable_from_python(routine, Frame, Job)(memory.ctypes.data, job.ctypes.data, task)
        return results

    @cached_property
    def _image(self) -> Floats:
        return self.block.image()

    @cached_property
    def _vector_words(self) -> Ints:
        return self.block.vector_words()

    @cached_property
    def _named(self) -> dict[Hashable, tuple[Place, int]]:
        groups = zip(self._groups, self._elements, strict=True)
        return {name: (rows, index) for group, rows in groups for index, name in enumerate(group.names)}

    def _pack_freedoms(self) -> Place:
        mesh, free = self.structure.mesh, 3 * self._sparsity.bands
        rows = self.block.reserve(Freedom, free + len(mesh.directions) - mesh.equations)
        self.free = rows[:free]
        self.block.set(self.frame, {"free": self.free, "held": rows[free:]})
        self.block.set(rows, {"ground": self.frame["zero"]})
        freedoms = rows[np.concatenate([self._sparsity.equation, np.arange(free, len(rows.offsets))])]
        for direction, ground in enumerate(("ground_x", "ground_y")):
            self.block.set(freedoms[mesh.directions == direction], {"ground": self.frame[ground]})
        self.block.set(freedoms, {"massless": ~self.structure.has_mass()})
        if stride := _stride_of(self.structure):
            self.block.set(self.frame, {"stride": stride})
            self.block.set(freedoms[mesh.directions == ROTATION], {"per_stride": 1.0 / stride})
        return freedoms

    def _pack_matrix(self) -> Place:
        """Returns its entries, and a spare one that takes whatever belongs to a held freedom."""
        block, sparsity, tiles = self.block, self._sparsity, len(self._sparsity.band)
        positions, bands = block.reserve(solver.Position, tiles), block.reserve(solver.Band, sparsity.bands)
        block.set(positions, {"band": sparsity.band, "column": sparsity.column, "below": sparsity.below})
        diagonal = np.flatnonzero(sparsity.band == sparsity.column)
        block.set(bands, {"first": np.append(0, diagonal[:-1] + 1), "diagonal": diagonal})
        solution, entries = (
            block.reserve(solver.Entry, 3 * sparsity.bands),
            block.reserve(solver.Entry, 9 * tiles + 1),
        )
        tables = {"positions": positions, "bands": bands, "solution": solution, "segments": solution[::3]}
        block.set(self.frame["matrix"], tables | {"entries": entries[:-1], "tiles": entries[:-1:9]})
        return entries

    def _pack_group(self, group: ElementGroup, joined: Ints) -> Place:
        is_held = joined >= self.structure.mesh.equations
        equation = self._sparsity.equation[np.where(is_held, 0, joined)]
        i, j = np.triu_indices(joined.shape[1])
        entry = np.where(
            is_held[:, i] | is_held[:, j], -1, self._sparsity.entry(equation[:, i], equation[:, j])
        )
        couplings, rows = (
            self.block.reserve(Coupling, *entry.shape),
            self.block.reserve(group.row, len(joined)),
        )
        # Only one of a pair of mirrored entries is stored, but on the diagonal both land.
        weight = 1.0 + ((i != j) & (joined[:, i] == joined[:, j]))
        self.block.set(couplings, {"entry": self._entries[entry], "weight": weight})
        self.block.set(rows, {path: self.freedoms[numbers] for path, numbers in group.freedoms.items()})
        self.block.set(rows, {"couplings": couplings, "is_supported": is_held.any(axis=1), **group.constants})
        self.block.set(
            rows,
            {
                path: self.block.reserve(row, len(joined), count)
                for path, (row, count) in group.tables.items()
            },
        )
        return rows

    def _pack_probes(self) -> list[Place]:
        numbers: dict[type, list[int]] = {}
        for number, plan in enumerate(self._plans):
            numbers.setdefault(plan.row, []).append(number)
        probes, tables = {}, [self.block.reserve(row, len(some)) for row, some in numbers.items()]
        for table, some in zip(tables, numbers.values(), strict=True):
            self.block.set(table, {"factor": 1.0})
            for index, number in enumerate(some):
                probes[number] = table[index]
                self.block.set(table[index], self._plans[number].fields(self))
        self.block.set(self.frame, {"probes": self._families(serve_probes, tables)})
        return [probes[number] for number in range(len(probes))]

    def _families(self, serve: Callable[[Any, Any, int], None], tables: Iterable[Place]) -> Place:
        family: Any = Family
        rows = [{"routine": address_of(serve, Frame, family[rows.kind]), "members": rows} for rows in tables]
        return self.table(Family[Row], rows)


def _stride_of(structure: Structure) -> float | None:
    """How far a joint may turn in one correction, where hinges can break: well short of that."""
    hinges = [section.hinge.given() for section in structure.sections.values() if section.hinge]
    hinges += [
        dict(link.behaviour.quantities)
        for link in structure.nonlinear_links
        if link.behaviour.model == "degrading"
    ]
    reaches = [hinge[key] for hinge in hinges for key in ("theta_pc", "theta_u") if hinge.get(key)]
    shortest = 0.1 * float(evaluate([*reaches, 1.0], structure.nominal_values, 1).min())
    return min(max(shortest, _STRIDES[0]), _STRIDES[1]) if hinges else None


@lru_cache(maxsize=4)
def _sparsity_of(equations: int, groups: tuple[tuple[int, bytes], ...]) -> Sparsity:
    return find_sparsity(
        equations, [np.frombuffer(data, np.int64).reshape(-1, width) for width, data in groups]
    )
