"""Lays a model out in the kernel's block of memory."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rsdra.dynamics.elements.group import ElementGroup
from rsdra.dynamics.kernel import solver
from rsdra.dynamics.kernel.block import Block, Place
from rsdra.dynamics.kernel.driver import run_job
from rsdra.dynamics.kernel.families import Coupling, serve_elements
from rsdra.dynamics.kernel.jobs import Job
from rsdra.dynamics.kernel.probes import serve_probes
from rsdra.dynamics.kernel.routines import address_of, compile_together
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import Family, FrameState, Freedom, StiffnessDamping
from rsdra.dynamics.model import DiscreteModel
from rsdra.dynamics.nodes import ROTATION, X, Y
from rsdra.dynamics.responses.plan import ProbePlan, Values
from rsdra.dynamics.running import Inputs, JobRunner
from rsdra.dynamics.samples import Samples
from rsdra.dynamics.sparsity import sparsity_of

_FAMILY: Any = Family


class PackedFrame:
    """It holds a model's freedoms, elements and matrix, and some probes. Making one compiles what they need.

    More can be set in `block` until the `runner` is first used. `last` is the row of one more element, which
    does each task after all the others. `dampings` has a row for each of the model's, all undamped so far.
    """

    def __init__(self, model: DiscreteModel, plans: Sequence[ProbePlan], last: Any = None) -> None:
        compile_together(
            [
                (run_job, FrameState, Job),
                *((serve_elements, FrameState, _FAMILY[group.row]) for group in model.groups),
                *((serve_probes, FrameState, _FAMILY[plan.row]) for plan in plans),
            ]
        )
        self.model = model
        self.block = Block()
        self.frame = self.block.reserve(FrameState)
        self._sparsity = sparsity_of(model.equations, [group.joined for group in model.groups])
        self.equations = self._sparsity.equation  # the row in `free` of each of the model's free freedoms
        self.dampings = self.block.reserve(StiffnessDamping, len(model.dampings))
        self.block.set(self.dampings, {"hinge_stiffening": 1.0})
        self.freedoms = self._pack_freedoms()
        self._entries = self._pack_matrix()
        self._elements = [self._pack_group(group) for group in model.groups]
        self._sources: list[tuple[Place, Values]] = [
            (rows, group.values) for rows, group in zip(self._elements, model.groups, strict=True)
        ]
        self.probes = self._pack_probes(plans)
        self._sources += [(row, plan.values) for row, plan in zip(self.probes, plans, strict=True)]
        more = [self.block.reserve(last, 1)] if last else []
        self.block.set(
            self.frame,
            {
                "elements": self._families(serve_elements, [*self._elements, *more]),
                "dampings": self.dampings,
                "static_collapse_drift": math.inf,
                "collapse_storey_drift": math.inf,
                "storey_drift": self.frame["zero"],
                **{flag: True for plan in plans for flag in plan.needs},
            },
        )

    def element(self, name: Hashable) -> Place:
        """Finds an element by its name in its group."""
        rows, index = self._named[name]
        return rows[index]

    def table(self, row: Any, rows: Sequence[Mapping[str, Any]], values: Values | None = None) -> Place:
        """Makes a table with these fields in each row. `values` gives those that differ by sample."""
        table = self.block.reserve(row, len(rows))
        for index, fields in enumerate(rows):
            self.block.set(table[index], fields)
        if values:
            self._sources.append((table, values))
        return table

    def inputs(self, samples: Samples) -> Inputs:
        """Lists what the model and the probes need of each sample."""
        mass, load = self.model.parameters(samples)
        free = slice(self.model.equations)
        inputs: Inputs = [(self.freedoms[free]["mass"], mass[free]), (self.freedoms["static_load"], load)]
        for rows, source in self._sources:
            inputs += [(rows[path], values) for path, values in source(samples).items()]
        return inputs

    @cached_property
    def runner(self) -> JobRunner:
        """Gives what runs jobs on the block, which must not change afterwards."""
        return JobRunner(self.block)

    @cached_property
    def _named(self) -> dict[Hashable, tuple[Place, int]]:
        groups = zip(self.model.groups, self._elements, strict=True)
        return {name: (rows, index) for group, rows in groups for index, name in enumerate(group.names)}

    def _pack_freedoms(self) -> Place:
        """Returns the rows in the model's order. The free ones fill whole tiles, so some may be spare."""
        model, free = self.model, 3 * self._sparsity.block_rows
        rows = self.block.reserve(Freedom, free + len(model.directions) - model.equations)
        self.free = rows[:free]
        self.block.set(self.frame, {"free": self.free, "held": rows[free:]})
        self.block.set(rows, {"ground": self.frame["zero"]})
        freedoms = rows[np.concatenate([self._sparsity.equation, np.arange(free, len(rows.offsets))])]
        self.block.set(freedoms[model.directions == X], {"ground": self.frame["ground_x"]})
        self.block.set(freedoms[model.directions == Y], {"ground": self.frame["ground_y"]})
        self.block.set(freedoms, {"massless": ~model.has_mass})
        if model.step_limit:
            self.block.set(self.frame, {"step_limit": model.step_limit})
            self.block.set(freedoms[model.directions == ROTATION], {"per_step_limit": 1.0 / model.step_limit})
        return freedoms

    def _pack_matrix(self) -> Place:
        """Returns the matrix's entries, and a spare one that takes whatever belongs to a held freedom."""
        block, sparsity = self.block, self._sparsity
        positions = block.reserve(solver.Position, len(sparsity.row))
        block.set(positions, {"row": sparsity.row, "column": sparsity.column, "below": sparsity.below})
        block_rows = block.reserve(solver.BlockRow, sparsity.block_rows)
        diagonal = np.flatnonzero(sparsity.row == sparsity.column)
        block.set(block_rows, {"first": np.append(0, diagonal[:-1] + 1), "diagonal": diagonal})
        solution = block.reserve(solver.Entry, 3 * sparsity.block_rows)
        entries = block.reserve(solver.Entry, 9 * len(sparsity.row) + 1)
        tables = {
            "positions": positions,
            "block_rows": block_rows,
            "solution": solution,
            "segments": solution[::3],
        }
        block.set(self.frame["matrix"], tables | {"entries": entries[:-1], "tiles": entries[:-1:9]})
        return entries

    def _pack_group(self, group: ElementGroup) -> Place:
        block, joined = self.block, group.joined
        is_held = joined >= self.model.equations
        equation = self._sparsity.equation[np.where(is_held, 0, joined)]
        i, j = np.triu_indices(joined.shape[1])
        entry = np.where(
            is_held[:, i] | is_held[:, j], -1, self._sparsity.entry(equation[:, i], equation[:, j])
        )
        couplings = block.reserve(Coupling, *entry.shape)
        # Only one of a pair of mirrored entries is stored, but on the diagonal both land.
        weight = np.where((i != j) & (joined[:, i] == joined[:, j]), 2.0, 1.0)
        block.set(couplings, {"entry": self._entries[entry], "weight": weight})

        rows = block.reserve(group.row, len(joined))
        block.set(rows, {path: self.freedoms[numbers] for path, numbers in group.freedoms.items()})
        block.set(rows, {"couplings": couplings, "is_supported": is_held.any(axis=1), **group.constants})
        numbers = {damping: number for number, damping in enumerate(self.model.dampings)}
        block.set(rows, {"damping": self.dampings[[numbers[each] for each in group.damping] or 0]})
        for path, (row, count) in group.tables.items():
            block.set(rows, {path: block.reserve(row, len(joined), count)})
        return rows

    def _pack_probes(self, plans: Sequence[ProbePlan]) -> list[Place]:
        """Returns each plan's row. Probes of one kind share a table, which one routine serves."""
        numbers: dict[type, list[int]] = {}
        for number, plan in enumerate(plans):
            numbers.setdefault(plan.row, []).append(number)
        tables = [self.block.reserve(row, len(some)) for row, some in numbers.items()]
        probes = {}
        for table, some in zip(tables, numbers.values(), strict=True):
            self.block.set(table, {"factor": 1.0})
            for index, number in enumerate(some):
                probes[number] = table[index]
                self.block.set(table[index], plans[number].fields(self))
        self.block.set(self.frame, {"probes": self._families(serve_probes, tables)})
        return [probes[number] for number in range(len(probes))]

    def _families(self, serve: Callable[[Any, Any, int], None], tables: Iterable[Place]) -> Place:
        rows = [
            {"routine": address_of(serve, FrameState, _FAMILY[rows.kind]), "members": rows} for rows in tables
        ]
        return self.table(Family[Row], rows)
