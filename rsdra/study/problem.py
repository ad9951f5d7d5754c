"""Joins a study's mechanics to the reliability methods, and keeps count of what happened."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from rsdra.arrays import Bools, Columns, Floats
from rsdra.jets import Jet
from rsdra.outcomes import Status
from rsdra.reliability.methods import Answer
from rsdra.reliability.problem import Systems
from rsdra.study.evaluator import Evaluator
from rsdra.study.margins import differentiated_margin, responses_read_by
from rsdra.study.results import Incident, Result

STATUS = "its status"  # no response can have this name

_EXAMPLES_KEPT = 3
_LARGEST_BATCH_REMEMBERED = 2**14  # in values
_BATCHES_REMEMBERED = 4096


class StudyProblem:
    def __init__(self, evaluator: Evaluator, names: Sequence[str]) -> None:
        study, model, fixed = evaluator.study, evaluator.model, evaluator.study.analysis.fixed
        self.space = study._space_without(fixed) if fixed else study._space
        self.names = names
        self.is_jagged = bool(model and model.is_dynamic)
        self.counts: Counter[Status] = Counter()
        self.systems: Systems = {name: (bool(s.series), s.parts) for name, s in study.systems.items()}
        self._unresolved: set[str] = set()
        self.incidents: list[Incident] = []
        self._evaluator, self._study, self._model = evaluator, study, model
        self._is_varied = np.array([name not in fixed for name in study.variables])
        self._remembered: dict[bytes, Columns] = {}

    def announce(self, stage: str, expected: int = 0) -> None:
        self._evaluator.announce(stage, expected)

    def admissible(self, points: Floats) -> Bools:
        return self._evaluator.admissible(self._with_fixed(points))

    def columns(self, points: Floats) -> dict[str, Floats]:
        """The fixed variables come last."""
        columns = self._evaluator.columns(self._with_fixed(points))
        return {name: columns[name] for name in self.space.names} | columns

    def _with_fixed(self, points: Floats) -> Floats:
        if self._is_varied.all():
            return points
        whole = np.tile(self._study._space.nominal, (len(points), 1))
        whole[:, self._is_varied] = points
        return whole

    def margins(self, points: Floats) -> Columns:
        """Small batches are remembered, since each limit state's search starts with the same ones."""
        if points.size > _LARGEST_BATCH_REMEMBERED:
            return self._margins_in(self.outputs(points))
        key = hashlib.sha256(points.tobytes()).digest()
        margins = self._remembered.get(key) or self._margins_in(self.outputs(points))
        if len(self._remembered) < _BATCHES_REMEMBERED:
            self._remembered[key] = margins
        return margins

    def derivatives(self, name: str, point: Floats, order: int) -> Jet | None:
        responses = responses_read_by(self._study, name)
        if self._model is None or responses is None or not self.admissible(point[None])[0]:
            return None
        columns = self.columns(point[None])
        if (found := self._model.derivatives(columns, sorted(responses), order)) is None:
            return None
        seeds = dict(zip(columns, Jet.seeds(list(columns.values()), order), strict=True))
        with np.errstate(all="ignore"):
            g, k = differentiated_margin(self._study, name, seeds | dict(found))[0], self.space.dimension
        if not all(np.isfinite(part).all() for part in (g.value, g.first, g.second) if part is not None):
            return None
        self._evaluator.put_on_record(self._with_fixed(point[None])[0])
        self.count_completed(1)
        return Jet(g.value, g.first[:k], None if g.second is None else g.second[:k, :k])

    def outputs(self, points: Floats) -> Columns:
        """`STATUS`, the responses, and `g NAME` for each limit state."""
        status, *columns = self._evaluator(self._with_fixed(points)).T.copy()
        outputs = dict(zip(self._evaluator.outputs[1:], columns, strict=True))
        margins = self._margins_in(outputs)
        self._unresolved.update(name for name, g in margins.items() if np.isnan(g).any())
        self.counts.update({s: int(np.count_nonzero(status == s)) for s in Status})
        self._note_examples("unconverged", points, status == Status.UNCONVERGED, margins)
        self._note_examples("invalid", points, status == Status.INVALID, margins)
        return outputs | {STATUS: status}

    def _margins_in(self, outputs: Columns) -> Columns:
        return {name: outputs[f"g {name}"] for name in self._study._limit_state_names}

    def count_completed(self, evaluations: int) -> None:
        self.counts[Status.COMPLETED] += evaluations
        self._evaluator.advance(evaluations)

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
                cause = (
                    f"limit state {name!r} is NaN"
                    + ", or raised a ValueError or an ArithmeticError"
                    * callable(self._study.limit_states.get(name))
                )
            else:
                fault = self._study._ranges.first_fault(self.columns(point))
                cause = str(fault or "a variable is infinite, or a member is turned end for end")
            self.incidents.append(Incident(kind, cause, self.space.named(point[0])))

    def result(self, answers: Mapping[str, Answer], seed: int) -> Result:
        answers = {
            name: replace(
                answer, warnings=(*answer.warnings, *self._doubts(answer), *self._warnings(name, answer))
            )
            for name, answer in answers.items()
        }
        return Result(
            title=self._study.title,
            seed=seed,
            limit_states=answers,
            evaluations=self.counts.total() - self._evaluator.reused,
            reused=self._evaluator.reused,
            collapsed=self.counts[Status.COLLAPSED],
            unconverged=self.counts[Status.UNCONVERGED],
            invalid=self.counts[Status.INVALID],
            incidents=tuple(self.incidents),
            warnings=tuple(self._model.warnings if self._model else ()),
        )

    def _doubts(self, answer: Answer) -> list[str]:
        """About the model, at the point that matters most to the answer."""
        found = next((e.design_point for e in answer.estimates.values() if e.design_point), None)
        point = np.array([list(found.values()) if found else self.space.nominal])
        if self._model is None or not self.admissible(point)[0]:
            return []
        where = "At the design point" if found else "At the means"
        return [f"{where}: {doubt}" for doubt in self._model.doubts_at(self.columns(point))]

    def _warnings(self, name: str, answer: Answer) -> list[str]:
        if name not in self._unresolved:
            return []
        unresolved = answer.estimates[answer.basis].unresolved_pf
        is_slight = answer.pf and unresolved is not None and unresolved <= 1e-3 * answer.pf
        weight = ", but they lie so far out that they make under 0.1 % of Pf" if is_slight else ""
        warnings = []
        for kind, wording in (("unconverged", "did not converge"), ("invalid", "were invalid")):
            if count := self.counts[Status[kind.upper()]]:
                first = next(incident for incident in self.incidents if incident.status == kind)
                point = ", ".join(f"{name} = {value:.6g}" for name, value in first.point.items())
                warnings.append(
                    f"{count:,} of {self.counts.total():,} evaluations {wording}, and count as "
                    f"failed{weight}. The first was at {point}: {first.cause}."
                )
        return warnings
