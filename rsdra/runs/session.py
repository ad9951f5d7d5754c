"""Where a run's analyses are done and kept: threads or a cluster, and perhaps a folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, TypeVar

import numpy as np

from rsdra.core.errors import InputError
from rsdra.core.model import Model, Status
from rsdra.core.serialising import to_plain
from rsdra.core.stamp import __version__
from rsdra.runs.archive import Archive
from rsdra.runs.checkpoint import Checkpoint, RecordCheckpoint
from rsdra.runs.evaluator import Evaluator, Progress
from rsdra.runs.folder import another_model, claimed, write_beside
from rsdra.runs.manifest import changes_between, manifest_of
from rsdra.runs.results import Saved
from rsdra.runs.shards import Shard
from rsdra.runs.threads import on_threads
from rsdra.runs.workers import one_blas_thread, worker_count
from rsdra.study.tables import StudyTables, records_of

# How far a stored outcome may lie from today's, as a share of the largest of its kind. A Python function
# must repeat itself; another release may differ by what an integration's own error hides anyway.
_SAME_FUNCTION, _SAME_MECHANICS = 1e-7, 1e-3

_Result = TypeVar("_Result", bound=Saved)
_Item = TypeVar("_Item")


class WorkerOptions(TypedDict, total=False):
    """Who does the analyses. None of these changes a digit of the answer."""

    jobs: int | None
    scheduler: Any
    progress: Callable[[Progress], None] | None


class ExecutionOptions(WorkerOptions, total=False):
    """The same, and where the analyses are kept."""

    out: str | PathLike[str] | None
    overwrite: bool | None
    shard: str | tuple[int, int] | None


@dataclass
class Session:
    """One run's workers and folder. `tolerance` is set where stored points must be checked before reuse."""

    workers: int
    on_progress: Callable[[Progress], None] | None
    shard: Shard | None = None
    client: Any = None
    folder: Path | None = None
    checkpoint: Checkpoint | None = None
    tolerance: float | None = None
    _prefix: str = ""

    def share_of(self, records: Mapping[str, _Item]) -> Iterator[tuple[int, str, _Item]]:
        """The records that are this shard's. Progress names the one in hand."""
        for index, (name, item) in enumerate(records.items()):
            if self.shard is None or self.shard.owns(index):
                self._prefix = f"Record {index + 1} of {len(records)}: "
                yield index, name, item

    def numbers_of(self, records: Sequence[str]) -> list[int]:
        """The same, for a run that takes them all at once."""
        return [index for index in range(len(records)) if self.shard is None or self.shard.owns(index)]

    def _report(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress._replace(stage=self._prefix + progress.stage))

    @contextmanager
    def evaluator(self, model: Model, record: int | None = 0) -> Iterator[Evaluator]:
        """`record` counts within the suite; it is None for a model of the whole suite."""
        runner = on_threads(model, self.workers)
        checkpoint = RecordCheckpoint(self.checkpoint, model, record) if self.checkpoint else None
        with ExitStack() as stack:
            stack.callback(model.close)
            if checkpoint and self.tolerance:
                self._recheck(checkpoint, Evaluator(model, runner), self.tolerance)
            if self.client and (recipe := model.recipe()):
                from rsdra.runs.cluster import on_cluster

                runner = stack.enter_context(on_cluster(self.client, recipe))
            yield Evaluator(model, runner, checkpoint, self._report)

    def _recheck(self, checkpoint: RecordCheckpoint, evaluator: Evaluator, tolerance: float) -> None:
        """No fingerprint sees all that a Python function, or another release, does differently."""
        points, stored = checkpoint.spread_of_points()
        now = evaluator.evaluate(points)
        pairs = [(now.responses, stored.responses), (now.margins, stored.margins)]
        agrees = np.array_equal(now.status, stored.status) and all(
            np.allclose(new[name], was, 0, tolerance * np.abs(was[np.isfinite(was)]).max(initial=0), True)
            for new, old in pairs
            for name, was in old.items()
        )
        if not agrees:
            raise another_model(self.folder or Path(), "some of them give other values now")

    def finished(self, result: _Result) -> _Result:
        """Marks the result as whole or as a shard's, and writes it into the folder if there is one."""
        result = replace(result, finished=self.shard is None)
        if self.folder and self.checkpoint:
            write_beside(self.folder, result, self.checkpoint.finish(to_plain(result, whole=True)))
        return replace(result, folder=self.folder)


@contextmanager
def opened(
    study: StudyTables,
    command: str,
    inputs: Sequence[str],
    options: ExecutionOptions,
    shards: Sequence[Archive] = (),
    model: Model | None = None,
) -> Iterator[Session]:
    """`study` holds its records, and `inputs` name its points' variables. `shards` lend their points.

    `model` names the outputs, where they are not the study's own.
    """
    session = Session(worker_count(options.get("jobs")), options.get("progress"))
    if (out := options.get("out")) is not None:
        session.folder = Path(out).absolute()
    if (shard := options.get("shard")) is not None:
        session.shard = Shard.parse(shard)
        if session.folder is None:
            raise InputError("needs a folder to keep its points in (--out)", "shard")
        session.folder = session.shard.folder_in(session.folder)
    with one_blas_thread(), ExitStack() as stack:
        if (scheduler := options.get("scheduler")) is not None:
            session.client = stack.enter_context(_connected(scheduler))
        if session.folder or shards:
            manifest, known = (
                manifest_of(study, command, ["record", *inputs], session.shard, model),
                list(shards),
            )
            if shards and (changes := changes_between(shards[0].manifest, manifest)):
                raise InputError(f"the shards are of another model (what differs: {', '.join(changes)})")
            if session.folder:
                overwrite = bool(options.get("overwrite"))
                known.append(
                    stack.enter_context(claimed(session.folder, manifest, records_of(study), overwrite))
                )
            if any(archive.manifest["versions"]["rsdra"] != __version__ for archive in known):
                session.tolerance = _SAME_MECHANICS
            elif manifest["stand_ins"]:
                session.tolerance = _SAME_FUNCTION
            points = [archive.points for archive in known]
            if manifest["stand_ins"] and not shards:  # a function's failure may have been a passing one
                points = [each.rows(each.outputs[:, 0] <= Status.COLLAPSED) for each in points]
            session.checkpoint = Checkpoint(session.folder, manifest, points)
            stack.callback(session.checkpoint.close)
        yield session


def _connected(scheduler: Any) -> Any:
    try:
        from rsdra.runs.cluster import connected
    except ImportError as error:
        raise InputError(f"needs Dask ({error}); `pip install 'dask[distributed]'`", "scheduler") from None
    return connected(scheduler)
