"""A reliability run: of one record or none, of each record of a suite, or of a shard of either."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError
from rsdra.execution.archive import Archive
from rsdra.execution.shards import Shard
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import answer_all, unused_settings
from rsdra.reliability.settings import Analysis
from rsdra.study.building import Buildable
from rsdra.study.evaluator import Evaluator
from rsdra.study.failure_paths.settings import COLLAPSE
from rsdra.study.mechanics import Mechanics
from rsdra.study.problem import StudyProblem
from rsdra.study.results import Result
from rsdra.study.session import Placement, Session, opened
from rsdra.study.suite import over_suite


def run(
    study: Buildable,
    names: list[str],
    analysis: Analysis,
    placement: Placement,
    shards: Sequence[Archive] = (),
) -> Result:
    is_sharded = placement.get("shard") is not None
    if is_sharded and not (study._is_suite or (analysis.method == "monte-carlo" and analysis.samples)):
        raise InputError("needs a suite of records, or `--method monte-carlo --samples N`", "shard")
    with study._in_its_file():
        if not names or not study.variables.keys() - set(analysis.fixed):
            raise InputError(
                "a failure probability needs at least one", "variables" if names else "limit_states"
            )
        if placement.get("out") is not None or shards or study._is_suite:
            study = study._pinned().replace(analysis=analysis)
        # Before the folder is touched, so that a faulty study overwrites nothing.
        model = study._model(study._nominal_values({}))
        if placement.get("overwrite"):
            study._build_each()
    with opened(study, "run", list(study.variables), placement, shards) as session:
        with study._in_its_file():
            if study._is_suite:
                result = _run_suite(study, names, analysis, session)
            else:
                result = _run_one(study, model, names, analysis, session, shard=session.shard)
        return session.finished(result)


def _run_suite(study: Buildable, names: list[str], analysis: Analysis, session: Session) -> Result:
    results = {}
    for index, name, single in session.share_of(study._by_record()):
        model = single._model(single._nominal_values({}))
        own = analysis.replace(seed=analysis.seed + index)  # so that the records' errors are independent
        results[name] = _run_one(single, model, names, own, session, record=index)
    return over_suite(study.title, analysis.seed, results, is_whole=session.shard is None)


def _run_one(
    study: Buildable,
    model: Mechanics | None,
    names: list[str],
    analysis: Analysis,
    session: Session,
    record: int = 0,
    shard: Shard | None = None,
) -> Result:
    with session.evaluator(study, model, record) as evaluator:
        problem = _ShardOfProblem(evaluator, names, shard) if shard else StudyProblem(evaluator, names)
        guides: dict[str, Callable[[], Estimate]] = {}
        if study.failure_paths and model and model.hinges:
            from rsdra.study.failure_paths.estimate import failure_paths  # its optimiser is slow to import

            guides[COLLAPSE] = partial(failure_paths, problem, model.hinges, study.failure_paths, analysis)
        answers = answer_all(problem, analysis, guides)
    result = problem.result({} if shard else answers, analysis.seed)
    return replace(result, warnings=result.warnings + unused_settings(analysis, problem.is_jagged))


class _ShardOfProblem(StudyProblem):
    """Draws every sample but analyses only its own, so its answers mean nothing until they are merged."""

    def __init__(self, evaluator: Evaluator, names: Sequence[str], shard: Shard) -> None:
        super().__init__(evaluator, names)
        self._shard, self._drawn = shard, 0

    def announce(self, stage: str, expected: int = 0) -> None:
        super().announce(stage, len(range(self._shard.number - 1, expected, self._shard.of)))

    def margins(self, points: Floats) -> Columns:
        own = points[(self._shard.number - 1 - self._drawn) % self._shard.of :: self._shard.of]
        self._drawn += len(points)
        self.outputs(own)
        return dict.fromkeys(self.names, np.ones(len(points)))
