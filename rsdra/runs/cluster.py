"""This module runs batches on a Dask cluster. Importing this needs `distributed`."""

import logging
import math
import os
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

from distributed import Client, KilledWorker, as_completed

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, quoted
from rsdra.core.files import is_file
from rsdra.core.model import Model, Outcomes
from rsdra.runs.on_workers import holder_remover, model_holder, task_for
from rsdra.runs.threads import Runner

_WAIT = "RSDRA_WORKER_WAIT"
_SECONDS_TO_CONNECT, _SECONDS_FOR_A_WORKER, _SECONDS_TO_ANSWER = 10, 3600, 120
_SECONDS_BETWEEN_COUNTS, _SECONDS_TO_FETCH = 1.0, 5.0
# A task costs the client milliseconds, so it holds as many batches as leave each thread a few tasks.
_TASKS_A_THREAD, _MOST_BATCHES_A_TASK = 4, 24
_FEWEST_IN_FLIGHT = 64  # an adaptive cluster grows with its backlog

_log = logging.getLogger(__name__)
warnings.filterwarnings("ignore", "Sending large graph")


@contextmanager
def connected(scheduler: Any) -> Iterator["Cluster"]:
    """Connects to an address or through a scheduler file. A client is used as it is, and left open."""
    if isinstance(scheduler, Client):
        with Cluster(scheduler) as cluster:
            yield cluster
        return
    # An empty address would make Dask start a cluster, and open ports for it.
    if not isinstance(scheduler, str | PathLike) or not (place := fspath(scheduler)):
        raise InputError(f"must be an address, a file or a Dask client, not {quoted(scheduler)}", "scheduler")
    if not is_file(Path(place)) and ":" not in place:
        raise InputError(
            f"{quoted(place)} is neither a file nor an address like tcp://host:8786", "scheduler"
        )
    try:
        key = "scheduler_file" if is_file(Path(place)) else "address"
        client = Client(**{key: place}, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"cannot connect to {quoted(place)}: {error}", "scheduler") from None
    with client, Cluster(client) as cluster:
        yield cluster


class Cluster:
    """A cluster runs batches on Dask's workers. Every wait has a time limit, and threads may share it."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._counting = threading.Lock()
        self._is_abandoned = False
        self._threads, self._counted_at, self._empty_since = 0, -math.inf, math.inf
        self._name = f"rsdra-{uuid.uuid4().hex}"
        try:
            self._patience = float(os.environ.get(_WAIT) or _SECONDS_FOR_A_WORKER)
        except ValueError:
            raise InputError(f"must be a number of seconds, not {quoted(os.environ[_WAIT])}", _WAIT) from None

    def __enter__(self) -> Self:
        remover = holder_remover(self._name, self._client.id)
        with _as_input_errors():
            self._ask(lambda: self._client.register_plugin(remover, name=self._name))
        return self

    def __exit__(self, *_: object) -> None:
        if self._client.status != "running":  # the scheduler has gone, or has seen this client go
            return
        with suppress(Exception):
            self._ask(lambda: self._client.unregister_scheduler_plugin(self._name), _SECONDS_TO_FETCH)

    def abandon(self) -> None:
        """Ends the waits of all threads."""
        self._is_abandoned = True

    @contextmanager
    def running(self, build: Callable[[], Model]) -> Iterator[Runner]:
        """Yields a runner, and has each worker hold the model while the block runs."""
        holder = f"{self._name}-{uuid.uuid4().hex}"
        try:
            with _as_input_errors():
                self._ask(lambda: self._client.register_plugin(model_holder(build), name=holder))
            yield Runner(lambda: self._count_threads() or 1, lambda batches: self._run(holder, batches))
        finally:
            with suppress(Exception):
                self._ask(lambda: self._client.unregister_worker_plugin(holder), _SECONDS_TO_FETCH)

    def _ask(self, question: Callable[[], Any], seconds: float | None = None) -> Any:
        """Asks the client a question within its own event loop, where the call can be given a time limit."""
        if self._client.status in ("closed", "closing"):
            raise ConnectionError("the connection to the scheduler is closed")

        async def ask() -> Any:
            return await question()

        return self._client.sync(ask, callback_timeout=seconds or _SECONDS_TO_ANSWER)

    def _count_threads(self) -> int:
        with self._counting, _as_input_errors():
            if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_COUNTS:
                self._threads = sum(self._ask(self._client.nthreads).values())
                self._counted_at = time.monotonic()
            return self._threads

    def _require_workers(self) -> None:
        had_any = self._threads
        if self._count_threads():
            self._empty_since = math.inf
        elif self._empty_since == math.inf:
            self._empty_since = time.monotonic()
            state = "has lost all of its workers" if had_any else "has no worker"
            _log.warning(f"The cluster {state}. Waiting up to {self._patience:g} s for one.")
        elif time.monotonic() - self._empty_since > self._patience:
            cause = (
                f"the cluster has had no worker for {self._patience:g} s. With --out, the same command "
                "resumes the run"
            )
            raise InputError(cause, "scheduler")

    def _run(self, holder: str, batches: Sequence[Floats]) -> Iterable[tuple[int, Outcomes]]:
        if not batches:
            return
        threads = self._count_threads() or 1
        # Single points are a user's own model, each of whose results is worth keeping at once.
        most = _MOST_BATCHES_A_TASK if len(batches[0]) > 1 else 1
        size = min(max(len(batches) // (_TASKS_A_THREAD * threads), 1), most)
        waiting = [range(start, min(start + size, len(batches))) for start in range(0, len(batches), size)]
        in_flight = dict[Any, range]()
        finishing = as_completed(loop=self._client.loop)
        try:
            while waiting or in_flight:
                room = max(2 * _TASKS_A_THREAD * self._threads, _FEWEST_IN_FLIGHT)
                with _as_input_errors():
                    if waiting and len(in_flight) <= room // 2:
                        tasks, waiting = waiting[:room], waiting[room:]
                        keys = [f"rsdra-{uuid.uuid4().hex}" for _ in tasks]
                        futures = self._client.map(
                            task_for(holder), [[batches[i] for i in task] for task in tasks], key=keys
                        )
                        in_flight |= zip(futures, tasks, strict=True)
                        finishing.update(futures)
                    arrived = self._next_results(finishing)
                for future, results in arrived:
                    if isinstance(results, str):
                        raise InputError(results, "scheduler")
                    future.release()
                    yield from zip(in_flight.pop(future), results, strict=True)
        finally:
            for future in in_flight:  # the scheduler drops a task that nobody wants
                future.release()

    def _next_results(self, finishing: Any) -> list[tuple[Any, Any]]:
        started = time.monotonic()
        while True:
            if self._is_abandoned:
                raise CancelledError
            if ready := finishing.next_batch(block=False):
                try:
                    results = self._ask(partial(self._client.gather, ready), _SECONDS_TO_FETCH)
                    return list(zip(ready, results, strict=True))
                except TimeoutError:  # the worker that held them has gone, and they are done again
                    finishing.update(ready)
            self._require_workers()
            time.sleep(min(0.002 + 0.1 * (time.monotonic() - started), 0.05))


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except KilledWorker as error:
        cause = (
            f"one batch killed {error.allowed_failures + 1} workers, the last at {error.last_worker.address}"
        )
        raise InputError(f"{cause}. Their logs say why; they may be short of memory", "scheduler") from None
    except Exception as error:  # Dask passes on whatever a scheduler or a worker raises
        cause = f"the cluster stopped, or could not do the work ({type(error).__name__}: {str(error)[:300]})"
        raise InputError(cause, "scheduler") from None
