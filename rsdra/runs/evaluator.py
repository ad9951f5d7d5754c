"""This module recalls the outcomes of points that a checkpoint knows, and analyses the others."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.model import Model, Outcomes, Status
from rsdra.runs.checkpoint import RecordCheckpoint
from rsdra.runs.results import Incident
from rsdra.runs.threads import Runner

_SECONDS_A_SLICE = 0.25
_EXAMPLES_KEPT = 3


class Progress(NamedTuple):
    """This says how far a run has come. The run's `progress` function gets one after each batch.

    Attributes
    ----------
    stage
        What the analyses are for, such as "Monte Carlo".
    done
        The number of analyses of this stage that have finished.
    expected
        How many the stage will have, or 0 where it cannot tell.
    """

    stage: str
    done: int
    expected: int


class Evaluator:
    """An evaluator evaluates a `Model`, and counts how its analyses ended."""

    def __init__(
        self,
        model: Model,
        runner: Runner,
        checkpoint: RecordCheckpoint | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._model, self._runner, self._checkpoint = model, runner, checkpoint
        self._on_progress = on_progress
        self._progress = Progress("", 0, 0)
        self.counts: Counter[Status] = Counter()
        self.incidents: list[Incident] = []
        self.reused = 0
        self._extremes: dict[tuple[bool, str], tuple[float, Floats]] = {}

    def carry_on_from(self, earlier: "Evaluator") -> None:
        """Take over what another evaluator of the same model has counted."""
        self.counts, self.incidents, self.reused = earlier.counts, earlier.incidents, earlier.reused
        self._extremes = earlier._extremes

    def evaluate(self, points: Floats) -> Outcomes:
        """Returns the outcomes of the points, each of which is a row of all the model's variables."""
        model = self._model
        outcomes = Outcomes.unknown(self._model, len(points))
        is_new = np.ones(len(points), bool)
        if self._checkpoint:
            is_known, known = self._checkpoint.recall(points)
            outcomes.put(is_known, known)
            is_new = ~is_known
            self.reused += len(known.status)
            self._advance(len(known.status))
        admissible = model.admissible(points)
        refused = np.flatnonzero(is_new & ~admissible)
        if len(refused):
            self._finish(points[refused], outcomes.rows(refused))
        batches = self._batches(points, admissible, is_new)
        messages = dict[int, str]()
        for number, analysed in self._runner.run([points[rows] for rows in batches]):
            messages |= {int(batches[number][row]): text for row, text in analysed.messages.items()}
            for some in self._slices(len(batches[number])):
                rows = batches[number][some]
                scored = model.score(points[rows], analysed.rows(some))
                outcomes.put(rows, scored)
                self._finish(points[rows], scored)
        self._count(points, outcomes, messages)
        if self._progress.expected and len(points) and self._model.recipe():
            self._note_extremes(points, outcomes)
        return outcomes

    def extremes(self) -> Floats:
        """Returns the sampled points with the largest of each response and the least of each margin."""
        points = [point for _, point in self._extremes.values()]
        return np.unique(points, axis=0) if points else np.empty((0, len(self._model.variables)))

    def _note_extremes(self, points: Floats, outcomes: Outcomes) -> None:
        has_collapsed = outcomes.status == Status.COLLAPSED
        for is_margin, table in ((False, outcomes.responses), (True, outcomes.margins)):
            for name, values in table.items():
                severity = np.where(
                    has_collapsed, np.inf, np.fmax(-values if is_margin else np.abs(values), -np.inf)
                )
                row = severity.argmax()
                if severity[row] > self._extremes.get((is_margin, name), (-np.inf,))[0]:
                    self._extremes[is_margin, name] = (severity[row], points[row].copy())

    def keep(self, point: Floats) -> None:
        """Gives the folder all the outcomes of a point that was differentiated instead of evaluated."""
        if self._checkpoint and not self._checkpoint.recall(point[None])[0].item():
            self._checkpoint.keep(
                point[None], self._model.score(point[None], self._model.analyse(point[None]))
            )

    def count_completed(self, analyses: int) -> None:
        """Counts analyses that were completed without this evaluator."""
        self.counts[Status.COMPLETED] += analyses
        self._advance(analyses)

    def announce(self, stage: str, expected: int = 0) -> None:
        """Says what the coming analyses are for, and how many there will be if that is known."""
        self._progress = Progress(stage, 0, expected)
        self._advance(0)

    def totals(self) -> dict[str, Any]:
        """Returns the counts so far, as keywords of a `Saved` result."""
        return {
            "evaluations": self.counts.total() - self.reused,
            "reused": self.reused,
            "collapsed": self.counts[Status.COLLAPSED],
            "unconverged": self.counts[Status.UNCONVERGED],
            "invalid": self.counts[Status.INVALID],
            "incidents": tuple(self.incidents),
        }

    def _batches(self, points: Floats, admissible: Bools, is_new: Bools) -> list[Ints]:
        """Returns the rows of each batch.

        Known points leave after the split, so a resumed run has the same batches.
        """
        rows = np.flatnonzero(admissible)
        if not is_new[rows].any():
            return []
        batches = (rows[some] for some in self._model.split(points[rows], self._runner.workers()))
        return [batch[is_new[batch]] for batch in batches if is_new[batch].any()]

    def _slices(self, count: int) -> Iterator[slice]:
        """Yields the slices in which a batch is scored, so that slow results are saved often."""
        start = 0
        size = 1 if self._model.is_slow_to_score else count
        while start < count:
            started = time.monotonic()
            yield slice(start, start + size)
            start += size
            size *= 4 if time.monotonic() - started < _SECONDS_A_SLICE else 1

    def _finish(self, points: Floats, outcomes: Outcomes) -> None:
        if self._checkpoint:
            self._checkpoint.keep(points, outcomes)
        self._advance(len(points))

    def _advance(self, analyses: int) -> None:
        self._progress = self._progress._replace(done=self._progress.done + analyses)
        if self._on_progress:
            self._on_progress(self._progress)

    def _count(self, points: Floats, outcomes: Outcomes, messages: Mapping[int, str]) -> None:
        for status in (Status.UNCONVERGED, Status.INVALID):
            room = max(_EXAMPLES_KEPT - self.counts[status], 0)
            for row in np.flatnonzero(outcomes.status == status)[:room]:
                point = dict(zip(self._model.variables, points[row].tolist(), strict=True))
                if status == Status.UNCONVERGED:
                    self.incidents.append(
                        Incident(
                            "unconverged", messages.get(int(row), "the analysis did not converge"), point
                        )
                    )
                else:
                    cause = self._model.why_invalid(points[row], outcomes.rows(row))
                    self.incidents.append(Incident("invalid", cause, point))
        self.counts.update(dict(zip(Status, np.bincount(outcomes.status).tolist(), strict=False)))
