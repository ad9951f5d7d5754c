"""Joins a study's mechanics to the reliability methods, and keeps count of what happened."""

import hashlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from rsdra.arrays import Bools, Columns, Floats
from rsdra.errors import located
from rsdra.outcomes import Outcomes, Status
from rsdra.probability.space import Space
from rsdra.study.limit_states import LimitStateSource, System, margin_of
from rsdra.study.ranges import Ranges
from rsdra.study.results import Incident

if TYPE_CHECKING:
    from rsdra.dynamics.model import FrameModel

_EXAMPLES_KEPT = 3
_LARGEST_BATCH_REMEMBERED = 2**14  # in values
_BATCHES_REMEMBERED = 4096


class Progress(NamedTuple):
    """`done` of the `expected` analyses of this stage; 0 are expected where it cannot tell."""

    stage: str
    done: int
    expected: int


class StudyProblem:
    def __init__(
        self,
        space: Space,
        limit_states: Mapping[str, LimitStateSource],
        systems: Mapping[str, System],
        ranges: Ranges,
        model: "FrameModel | None",
        workers: int,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.space = space
        self.names: Sequence[str] = [*limit_states, *systems]
        self.is_jagged = bool(model and model.schedule.steps)
        self.counts: Counter[Status] = Counter()
        self.incidents: list[Incident] = []
        self._limit_states, self._systems, self._ranges = limit_states, systems, ranges
        self._model, self._workers, self._on_progress = model, workers, on_progress
        self._progress = Progress("", 0, 0)
        self._remembered: dict[bytes, Columns] = {}

    def announce(self, stage: str, expected: int = 0) -> None:
        self._progress = Progress(stage, 0, expected)
        self._advance(0)

    def admissible(self, points: Floats) -> Bools:
        variables = self._columns(points)
        admissible = np.isfinite(points).all(axis=1) & self._ranges.hold(variables, len(points))
        if self._model:
            with np.errstate(all="ignore"):
                admissible &= self._model.structure.keeps_shape(variables, len(points))
        return admissible

    def margins(self, points: Floats) -> Columns:
        """Small batches are remembered, since each limit state's search starts with the same ones."""
        if points.size > _LARGEST_BATCH_REMEMBERED:
            return self._evaluate(points)
        key = hashlib.sha256(points.tobytes()).digest()
        margins = self._remembered.get(key) or self._evaluate(points)
        if len(self._remembered) < _BATCHES_REMEMBERED:
            self._remembered[key] = margins
        return margins

    def _evaluate(self, points: Floats) -> Columns:
        admissible = self.admissible(points)
        status = np.full(len(points), Status.INVALID, np.int64)
        responses, status[admissible] = self._analyse(points[admissible])
        completed = status == Status.COMPLETED
        values = self._columns(points[completed])
        values |= {name: column[completed[admissible]] for name, column in responses.items()}

        margins: dict[str, Floats] = {}
        for name, source in self._limit_states.items():
            margins[name] = np.where(status == Status.COLLAPSED, -np.inf, np.nan)
            with located(f"limit_states.{name}"):
                margins[name][completed] = margin_of(source, values, int(completed.sum()))
        status[completed & np.isnan(list(margins.values())).any(axis=0)] = Status.INVALID
        for name, system in self._systems.items():
            margins[name] = system.margin(margins)

        self.counts.update({s: int(np.sum(status == s)) for s in Status})
        self._note_examples("unconverged", points, status == Status.UNCONVERGED, margins)
        self._note_examples("invalid", points, status == Status.INVALID, margins)
        return margins

    def _analyse(self, points: Floats) -> Outcomes:
        if self._model is None or not len(points):
            self._advance(len(points))
            names = self._model.responses if self._model else ()
            return Outcomes(dict.fromkeys(names, np.empty(0)), np.zeros(len(points), np.int64))
        from rsdra.execution.dispatch import dispatch  # brings in Numba

        return dispatch(self._model, self._columns(points), len(points), self._workers, self._advance)

    def _columns(self, points: Floats) -> dict[str, Floats]:
        return dict(zip(self.space.names, np.ascontiguousarray(points.T), strict=True))

    def _advance(self, analyses: int) -> None:
        self._progress = self._progress._replace(done=self._progress.done + analyses)
        if self._on_progress:
            self._on_progress(self._progress)

    def _note_examples(
        self,
        kind: Literal["unconverged", "invalid"],
        points: Floats,
        which: Bools,
        margins: Columns,
    ) -> None:
        room = _EXAMPLES_KEPT - sum(incident.status == kind for incident in self.incidents)
        for row in np.flatnonzero(which)[:room]:
            point = points[row : row + 1]
            if kind == "unconverged":
                cause = "the analysis did not converge"
            elif self.admissible(point)[0]:
                name = next(name for name, g in margins.items() if np.isnan(g[row]))
                cause = f"limit state {name!r} is NaN"
            else:
                fault = self._ranges.first_fault(self._columns(point))
                cause = str(fault or "a variable is infinite, or a member is turned end for end")
            self.incidents.append(Incident(kind, cause, self.space.named(point[0])))

    def warnings(self) -> list[str]:
        warnings = []
        for kind, wording in (("unconverged", "did not converge"), ("invalid", "were invalid")):
            if count := self.counts[Status[kind.upper()]]:
                first = next(incident for incident in self.incidents if incident.status == kind)
                point = ", ".join(f"{name} = {value:.6g}" for name, value in first.point.items())
                warnings.append(
                    f"{count:,} of {self.counts.total():,} evaluations {wording}, and count as "
                    f"failed. The first was at {point}: {first.cause}."
                )
        return warnings
