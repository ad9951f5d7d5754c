"""This module presents a study's model to the reliability methods, as their `Problem`."""

import hashlib
from collections.abc import Sequence

import numpy as np

from rsdra.analyses.reliability.parts import cut_sets_in
from rsdra.core.arrays import Bools, Columns, Floats
from rsdra.core.jets import Jet
from rsdra.core.model import Outcomes, Status
from rsdra.models.formula import FormulaModel
from rsdra.models.margins import differentiated_margin, responses_read_by
from rsdra.reliability.problem import Systems
from rsdra.reliability.seen import Seen
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.shards import Shard
from rsdra.study.tables import StudyTables, constants_of, fixed_variables, space_of

_LARGEST_BATCH_REMEMBERED = 2**14  # in values
_BATCHES_REMEMBERED = 4096


def with_fixed(study: StudyTables, points: Floats) -> Floats:
    """Adds the `fixed` variables, at their means, to points of the other variables."""
    if not (fixed := fixed_variables(study)):
        return points
    whole = np.tile(space_of(study).nominal, (*points.shape[:-1], 1))
    whole[..., [name not in fixed for name in study.variables]] = points
    return whole


class StudyProblem:
    """This is a study as a `Problem`.

    Its points leave out the fixed variables, and `unresolved` names the limit states that were ever unknown.
    """

    def __init__(self, model: FormulaModel, evaluator: Evaluator, names: Sequence[str]) -> None:
        self.model, self.evaluator, self.names = model, evaluator, names
        self.space = space_of(model.study, without=fixed_variables(model.study))
        self.is_nonsmooth = model.is_nonsmooth
        self.systems: Systems = {name: (bool(s.series), s.parts) for name, s in model.study.systems.items()}
        self.cut_sets, self._parts = cut_sets_in(model.study)
        self.is_costly = model.is_nonsmooth
        self.seen = Seen(self.space, list(model.limit_states))
        self.unresolved: set[str] = set()
        self._remembered: dict[bytes, Columns] = {}

    def announce(self, stage: str, expected: int = 0) -> None:
        self.evaluator.announce(stage, expected)

    def admissible(self, points: Floats) -> Bools:
        return self.model.admissible(with_fixed(self.model.study, points))

    def columns(self, points: Floats) -> dict[str, Floats]:
        """Returns every variable's values by name. The fixed ones come last."""
        columns = self.model.columns(with_fixed(self.model.study, points))
        return {name: columns[name] for name in self.space.names} | columns

    def margins(self, points: Floats) -> Columns:
        """Returns the margins. Small batches are remembered, since each limit state's search starts alike."""
        key = hashlib.sha256(points.tobytes()).digest() if points.size <= _LARGEST_BATCH_REMEMBERED else b""
        if key in self._remembered:
            return self._remembered[key]
        outcomes = self.evaluator.evaluate(with_fixed(self.model.study, points))
        self.unresolved.update(name for name, g in outcomes.margins.items() if np.isnan(g).any())
        margins = {**outcomes.margins, **self._margins_of_parts(points, outcomes)}
        self.seen.note(points, margins)
        if key and len(self._remembered) < _BATCHES_REMEMBERED:
            self._remembered[key] = margins
        return margins

    def _margins_of_parts(self, points: Floats, outcomes: Outcomes) -> Columns:
        if not self._parts:
            return {}
        values = {**constants_of(self.model.study), **self.columns(points), **outcomes.responses}
        has_collapsed = outcomes.status == Status.COLLAPSED
        return {
            name: np.where(has_collapsed, -np.inf, part.apply(values)) for name, part in self._parts.items()
        }

    def reaches(self, name: str) -> Bools:
        if name not in self._parts or self._parts[name].names & set(self.model.responses):
            return np.ones(self.space.dimension, bool)
        is_read = [each in self._parts[name].names for each in self.space.names]
        return np.abs(self.space.root) @ np.array(is_read) > 0

    def derivatives(self, name: str, point: Floats, order: int) -> Jet | None:
        study = self.model.study
        columns = self.columns(point[None])
        if (
            name in self._parts
            or (responses := responses_read_by(study, name)) is None
            or not self.admissible(point[None])[0]
        ):
            return None
        if (found := self.model.derivatives(columns, sorted(responses), order)) is None:
            return None
        seeds = dict(zip(columns, Jet.seeds(list(columns.values()), order), strict=True))
        with np.errstate(all="ignore"):
            g = differentiated_margin(study, name, seeds | dict(found))[0]
            k = self.space.dimension
        if not all(np.isfinite(part).all() for part in (g.value, g.first, g.second) if part is not None):
            return None
        self.evaluator.keep(with_fixed(study, point))
        self.evaluator.count_completed(1)
        return Jet(g.value, g.first[:k], None if g.second is None else g.second[:k, :k])


class ShardOfProblem(StudyProblem):
    """A shard draws every sample but analyses only its own.

    Its answers mean nothing until the shards are merged.
    """

    def __init__(self, model: FormulaModel, evaluator: Evaluator, names: Sequence[str], shard: Shard) -> None:
        super().__init__(model, evaluator, names)
        self._shard = shard
        self._drawn = 0

    def announce(self, stage: str, expected: int = 0) -> None:
        super().announce(stage, len(range(self._shard.number - 1, expected, self._shard.of)))

    def margins(self, points: Floats) -> Columns:
        """Analyses this shard's share of the points, and returns a safe margin for every point."""
        own = points[(self._shard.number - 1 - self._drawn) % self._shard.of :: self._shard.of]
        self._drawn += len(points)
        self.evaluator.evaluate(with_fixed(self.model.study, own))
        return dict.fromkeys(self.names, np.ones(len(points)))
