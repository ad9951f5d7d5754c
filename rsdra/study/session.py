"""Where a run's analyses are done and kept: threads or a cluster, and perhaps a folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, TypeVar

import numpy as np

from rsdra.errors import InputError
from rsdra.execution.archive import Archive
from rsdra.execution.checkpoint import Checkpoint
from rsdra.execution.dispatch import on_threads
from rsdra.execution.shards import Shard
from rsdra.execution.workers import one_blas_thread, worker_count
from rsdra.stamp import __version__
from rsdra.study.building import Buildable
from rsdra.study.evaluator import Evaluator, Progress
from rsdra.study.folder import another_model, claimed, write_beside
from rsdra.study.manifest import changes_between, manifest_of, records_of
from rsdra.study.mechanics import Mechanics
from rsdra.study.results import Saved

_POINTS_TO_RECHECK = 8
_Result = TypeVar("_Result", bound=Saved)


class Placement(TypedDict, total=False):
    """None of these changes a digit of the answer."""

    jobs: int | None
    progress: Callable[[Progress], None] | None
    out: str | PathLike[str] | None
    overwrite: bool
    shard: str | tuple[int, int] | None
    scheduler: Any


@dataclass
class Session:
    workers: int
    on_progress: Callable[[Progress], None] | None
    shard: Shard | None = None
    client: Any = None
    folder: Path | None = None
    checkpoint: Checkpoint | None = None
    must_recheck: bool = False
    _prefix: str = ""

    def share_of(self, records: Mapping[str, Buildable]) -> Iterator[tuple[int, str, Buildable]]:
        """The records that are this shard's. Progress names the one in hand."""
        for index, (name, study) in enumerate(records.items()):
            if self.shard is None or self.shard.owns(index):
                self._prefix = f"Record {index + 1} of {len(records)}: "
                yield index, name, study

    def _report(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress._replace(stage=self._prefix + progress.stage))

    @contextmanager
    def evaluator(self, study: Buildable, model: Mechanics | None, record: int = 0) -> Iterator[Evaluator]:
        """`record` counts within the suite."""
        with ExitStack() as stack:
            runner = on_threads(model, self.workers) if model else None
            if self.must_recheck:
                self._recheck(Evaluator(study, model, runner, None, record, None), record)
            if model and self.client:
                from rsdra.execution.cluster import on_cluster

                runner = stack.enter_context(on_cluster(self.client, study._builder()))
            yield Evaluator(study, model, runner, self.checkpoint, record, self._report)

    def _recheck(self, evaluator: Evaluator, record: int) -> None:
        """No fingerprint sees all that a Python function, or another release, does differently."""
        assert self.checkpoint
        known = self.checkpoint.known.points
        known = known.rows(known.inputs[:, 0] == record)
        if len(known.inputs):
            ranks = np.linspace(0, len(known.inputs) - 1, _POINTS_TO_RECHECK).astype(int)
            # The lowest and highest of every output are among them.
            inputs, outputs = known.rows(np.unique(np.argsort(known.outputs, axis=0)[ranks]))
            if not np.allclose(evaluator(inputs[:, 1:]), outputs, rtol=1e-7, atol=0, equal_nan=True):
                raise another_model(self.folder or Path(), "some of them give other values now")

    def finished(self, result: _Result) -> _Result:
        result = replace(result, finished=self.shard is None)
        if self.folder and self.checkpoint:
            write_beside(self.folder, result, self.checkpoint.finish(result.to_stored()))
        return replace(result, folder=self.folder)


@contextmanager
def opened(
    study: Buildable, command: str, inputs: Sequence[str], placement: Placement, shards: Sequence[Archive]
) -> Iterator[Session]:
    """`study` holds its records, and `inputs` name its points' variables. `shards` lend their points."""
    session = Session(worker_count(placement.get("jobs")), placement.get("progress"))
    if (out := placement.get("out")) is not None:
        session.folder = Path(out).absolute()
    if (shard := placement.get("shard")) is not None:
        session.shard = Shard.parse(shard)
        if session.folder is None:
            raise InputError("needs a folder to keep its points in (--out)", "shard")
        session.folder = session.shard.folder_in(session.folder)
    with one_blas_thread(), ExitStack() as stack:
        if (scheduler := placement.get("scheduler")) is not None:
            session.client = stack.enter_context(_connected(scheduler))
        if session.folder or shards:
            manifest, known = manifest_of(study, command, ["record", *inputs], session.shard), list(shards)
            if shards and (changes := changes_between(shards[0].manifest, manifest)):
                raise InputError(f"the shards are of another model (what differs: {', '.join(changes)})")
            if session.folder:
                overwrite = placement.get("overwrite", False)
                known.append(
                    stack.enter_context(claimed(session.folder, manifest, records_of(study), overwrite))
                )
            session.must_recheck = bool(manifest["stand_ins"]) or any(
                archive.manifest["versions"]["rsdra"] != __version__ for archive in known
            )
            session.checkpoint = Checkpoint(session.folder, manifest, [archive.points for archive in known])
            stack.callback(session.checkpoint.save)
        yield session


def _connected(scheduler: Any) -> Any:
    try:
        from rsdra.execution.cluster import connected
    except ImportError as error:
        raise InputError(f"needs Dask ({error}); `pip install 'dask[distributed]'`", "scheduler") from None
    return connected(scheduler)
