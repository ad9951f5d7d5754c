"""From points to their status, responses and margins: recalled where they are known, else analysed."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rsdra.arrays import Bools, Floats, Ints
from rsdra.execution.checkpoint import Checkpoint
from rsdra.execution.dispatch import Runner, batch_of, split
from rsdra.execution.points import Points
from rsdra.outcomes import Outcomes, Status
from rsdra.study.definition import Definition
from rsdra.study.manifest import output_names
from rsdra.study.margins import margins_at
from rsdra.study.mechanics import Mechanics

_SECONDS_A_BATCH = 0.25


class Progress(NamedTuple):
    """`done` of the `expected` analyses of this stage; 0 are expected where it cannot tell."""

    stage: str
    done: int
    expected: int


class Evaluator:
    """A point is a row with all of the study's variables."""

    def __init__(
        self,
        study: Definition,
        model: Mechanics | None,
        runner: Runner | None,
        checkpoint: Checkpoint | None,
        record: int,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.study, self.model, self.outputs = study, model, output_names(study)
        self._runner, self._checkpoint, self._record = runner, checkpoint, record
        self._on_progress, self._progress = on_progress, Progress("", 0, 0)
        self.reused = 0

    def __call__(self, points: Floats) -> Floats:
        """A row of `outputs` for each point."""
        table, is_new = np.empty((len(points), len(self.outputs))), np.ones(len(points), bool)
        if checkpoint := self._checkpoint:
            inputs = np.column_stack([np.full(len(points), self._record), points])
            found = checkpoint.known.find(inputs)
            is_new = found < 0
            table[~is_new] = checkpoint.known.points.outputs[found[~is_new]]
            self.reused += (count := int(np.sum(~is_new)))
            self.advance(count)
        for rows, outcomes in self._analyses(points, is_new):
            table[rows] = self._scored(points[rows], outcomes)
            if checkpoint:
                checkpoint.keep(Points(inputs[rows], table[rows]))
            self.advance(len(rows))
        return table

    def put_on_record(self, point: Floats) -> None:
        """For a point that was differentiated instead, and so has only some of its outputs."""
        if self._checkpoint:
            counts = self.reused, self._progress
            self(point[None])
            self.reused, self._progress = counts

    def columns(self, points: Floats) -> dict[str, Floats]:
        return dict(zip(self.study.variables, np.ascontiguousarray(points.T), strict=True))

    def admissible(self, points: Floats) -> Bools:
        variables = self.columns(points)
        admissible = np.isfinite(points).all(axis=1) & self.study._ranges.hold(variables, len(points))
        if self.model:
            with np.errstate(all="ignore"):
                admissible &= self.model.keeps_shape(variables, len(points))
        return admissible

    def announce(self, stage: str, expected: int = 0) -> None:
        self._progress = Progress(stage, 0, expected)
        self.advance(0)

    def advance(self, analyses: int) -> None:
        self._progress = self._progress._replace(done=self._progress.done + analyses)
        if self._on_progress:
            self._on_progress(self._progress)

    def _analyses(self, points: Floats, is_new: Bools) -> Iterator[tuple[Ints, Outcomes]]:
        admissible = self.admissible(points)
        if len(rows := np.flatnonzero(is_new & ~admissible)):
            yield rows, Outcomes({}, np.full(len(rows), Status.INVALID))
        rows = np.flatnonzero(admissible)
        if not is_new[rows].any():
            return
        if self.model is None or self._runner is None:
            for some in self._paced(rows[is_new[rows]]):
                yield some, Outcomes({}, np.full(len(some), Status.COMPLETED))
            return
        # Known points leave their batches only now, so that a resumed run has the same ones.
        batches = (rows[some] for some in split(self.model, self.columns(points[rows]), len(rows)))
        variables = self.columns(points)
        yield from self._runner([batch_of(variables, b[is_new[b]]) for b in batches if is_new[b].any()])

    def _paced(self, rows: Ints) -> Iterable[Ints]:
        """A Python function may be slow, and its results are saved only between batches."""
        size = 1 if any(map(callable, self.study.limit_states.values())) else len(rows)
        while len(rows):
            started = time.monotonic()
            yield rows[:size]
            rows = rows[size:]
            size *= 4 if time.monotonic() - started < _SECONDS_A_BATCH else 1

    def _scored(self, points: Floats, outcomes: Outcomes) -> Floats:
        status, completed = outcomes.status.copy(), outcomes.status == Status.COMPLETED
        table = np.full((len(points), len(self.outputs)), np.nan)
        margins = table[:, 1 + len(self.study.responses) :]
        margins[status == Status.COLLAPSED] = -np.inf
        if completed.any():
            values = self.columns(points[completed]) | {
                n: v[completed] for n, v in outcomes.responses.items()
            }
            found = margins_at(self.study, values, int(completed.sum()))
            table[completed, 1:] = np.column_stack(
                [*map(values.__getitem__, self.study.responses), *found.values()]
            )
        status[completed & np.isnan(margins).any(axis=1)] = Status.INVALID
        table[:, 0] = status
        return table
