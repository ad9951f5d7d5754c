"""A session says where a run's analyses are done, and in which folder they are kept."""

import math
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from rsdra.core.errors import InputError
from rsdra.core.model import Model, Status
from rsdra.core.serialising import Serialisable, to_plain
from rsdra.runs.archive import Archive
from rsdra.runs.checkpoint import Checkpoint, RecordCheckpoint
from rsdra.runs.evaluator import Evaluator, Progress
from rsdra.runs.folder import another_model, claimed, write_beside
from rsdra.runs.manifest import changes_between, manifest_of
from rsdra.runs.recheck import SAME_FUNCTION, SAME_MECHANICS, disagreement
from rsdra.runs.results import Rows, Saved
from rsdra.runs.shards import Shard
from rsdra.runs.side_by_side import side_by_side
from rsdra.runs.threads import on_threads
from rsdra.runs.workers import one_blas_thread, worker_count
from rsdra.study.tables import StudyTables, records_of

if TYPE_CHECKING:
    from rsdra.runs.cluster import Cluster

_MOST_AT_ONCE = 64

_Result = TypeVar("_Result", bound=Saved)
_Item = TypeVar("_Item")


class WorkerOptions(TypedDict, total=False):
    """These options say which workers do the analyses. None of them changes a digit of the answer."""

    jobs: int | None
    scheduler: Any
    progress: Callable[[Progress], None] | None


class ExecutionOptions(WorkerOptions, total=False):
    """These options say which workers do the analyses, and where those are kept."""

    out: str | PathLike[str] | None
    overwrite: bool | None
    shard: str | tuple[int, int] | None


@dataclass
class Session:
    """A session holds one run's workers and folder.

    With a `tolerance`, stored points are checked before reuse.
    """

    workers: int
    on_progress: Callable[[Progress], None] | None
    shard: Shard | None = None
    cluster: "Cluster | None" = None
    folder: Path | None = None
    checkpoint: Checkpoint | None = None
    tolerance: float | None = None

    def across(
        self,
        models: Mapping[str, Model],
        work: Callable[[int, Any, Evaluator], _Item],
        only: Collection[str] | None = None,
    ) -> dict[str, _Item]:
        """Do the work for this shard's records, or `only` some, several at once to keep all workers busy."""
        names = list(models)
        cores = threading.Semaphore(self.workers)
        own = [index for index in self.numbers_of(names) if only is None or names[index] in only]
        at_once = min(len(own), _MOST_AT_ONCE if self.cluster else self.workers)
        if any(model.is_slow_to_score for model in models.values()):
            at_once = 1  # a user's function is called in the calling thread

        def of_record(index: int, report: Callable[[Progress], None]) -> _Item:
            def named(progress: Progress) -> None:
                report(progress._replace(stage=f"Record {index + 1} of {len(names)}: {progress.stage}"))

            model = models[names[index]]
            workers = min(math.ceil(2 * self.workers / at_once), self.workers)
            with self._evaluator(model, index, workers, named, cores) as evaluator:
                return work(index, model, evaluator)

        found = side_by_side(
            of_record, own, at_once, self._report, self.cluster.abandon if self.cluster else lambda: None
        )
        return {names[index]: item for index, item in zip(own, found, strict=True)}

    def numbers_of(self, records: Sequence[str]) -> list[int]:
        """Returns the numbers of the records that belong to this shard."""
        return [index for index in range(len(records)) if self.shard is None or self.shard.owns(index)]

    def _report(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress)

    def evaluator(self, model: Model, record: int | None = 0) -> AbstractContextManager[Evaluator]:
        """Opens an evaluator of the model.

        `record` is its number in the suite, or None for the whole suite.
        """
        return self._evaluator(model, record, self.workers, self._report)

    @contextmanager
    def _evaluator(
        self,
        model: Model,
        record: int | None,
        workers: int,
        report: Callable[[Progress], None],
        cores: threading.Semaphore | None = None,
    ) -> Iterator[Evaluator]:
        runner = on_threads(model, workers, cores)
        checkpoint = RecordCheckpoint(self.checkpoint, model, record) if self.checkpoint else None
        with ExitStack() as stack:
            stack.callback(model.close)
            if self.cluster and (recipe := model.recipe()):
                runner = stack.enter_context(self.cluster.running(recipe))
            if (
                checkpoint
                and self.tolerance
                and (evidence := disagreement(checkpoint, Evaluator(model, runner), self.tolerance))
            ):
                raise another_model(self.folder or Path(), f"some of them give other values now: {evidence}")
            yield Evaluator(model, runner, checkpoint, report)

    def finished(self, result: _Result) -> _Result:
        """Marks the result as whole or as a shard's, and writes it into the folder if there is one."""
        result = replace(result, finished=self.shard is None)
        if self.folder:
            self.store(result, result.rows())
        return replace(result, folder=self.folder)

    def store(self, result: Serialisable, tables: Rows) -> None:
        """Writes the result, its tables and the points into the folder."""
        assert self.folder and self.checkpoint
        write_beside(
            self.folder,
            result,
            tables,
            self.checkpoint.finish(
                to_plain(result, whole=True, keeps_infinity=not isinstance(result, Saved))
            ),
        )


@contextmanager
def opened(
    study: StudyTables,
    command: str,
    inputs: Sequence[str],
    options: ExecutionOptions,
    shards: Sequence[Archive] = (),
    model: Model | None = None,
) -> Iterator[Session]:
    """Opens a run's session. `study` must hold its records, and `inputs` name the points' variables.

    `shards` lend their points. `model` names the outputs, where they are not the study's own.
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
            session.cluster = stack.enter_context(_connected(scheduler))
        if session.folder or shards:
            manifest = manifest_of(study, command, ["record", *inputs], session.shard, model)
            known = list(shards)
            if shards and (changes := changes_between(shards[0].manifest, manifest)):
                raise InputError(f"the shards are of another model (what differs: {', '.join(changes)})")
            if session.folder:
                overwrite = bool(options.get("overwrite"))
                known.append(
                    stack.enter_context(claimed(session.folder, manifest, records_of(study), overwrite))
                )
            if any(archive.manifest["versions"] != manifest["versions"] for archive in known):
                session.tolerance = SAME_MECHANICS
            elif manifest["stand_ins"]:
                session.tolerance = SAME_FUNCTION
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
