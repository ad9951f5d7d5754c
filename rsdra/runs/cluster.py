"""Runs batches on a Dask cluster. Importing this needs `distributed`."""

import logging
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
from distributed.comm import CommClosedError

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, quoted
from rsdra.core.files import is_file
from rsdra.core.model import Model, Outcomes
from rsdra.core.stamp import __version__
from rsdra.runs.threads import Runner

_SECONDS_TO_CONNECT, _SECONDS_FOR_A_WORKER = 10, 3600

_log = logging.getLogger(__name__)
_building = threading.Lock()


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """To an address or through a scheduler file. A client is used as it is, and left open."""
    if isinstance(scheduler, Client):
        yield scheduler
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
    with client:
        yield client


class _ModelHolder(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to each worker once, also to those that join later."""

    def __init__(self, build: Callable[[], Model]) -> None:
        self._build, self._version = build, __version__
        self._model: Model | None = None

    def teardown(self, worker: Any) -> None:
        if self._model:
            self._model.close()

    def model(self) -> Model:
        if self._version != __version__:
            raise InputError(f"a worker has rsdra {__version__}, and this is {self._version}", "scheduler")
        with _building:
            self._model = self._model or self._build()
            return self._model


def _on_worker(holder: str, number: int, points: Floats) -> tuple[int, Outcomes]:
    return number, get_worker().plugins[holder].model().analyse(points)


@contextmanager
def on_cluster(client: Any, build: Callable[[], Model]) -> Iterator[Runner]:
    holder = f"rsdra-{uuid.uuid4().hex}"

    def run(batches: Sequence[Floats]) -> Iterable[tuple[int, Outcomes]]:
        futures = [client.submit(_on_worker, holder, *batch, pure=False) for batch in enumerate(batches)]
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
                future.release()
        finally:
            client.cancel([future for future in futures if not future.done()])

    try:
        if not client.nthreads():
            _log.warning("Waiting for the cluster's first worker.")
            client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
        client.register_plugin(_ModelHolder(build), name=holder)
        yield Runner(max(sum(client.nthreads().values()), 1), run)
    except (CommClosedError, KilledWorker, TimeoutError, CancelledError, ModuleNotFoundError) as error:
        raise InputError(
            f"the cluster stopped, or lacks what the work needs ({error!r})", "scheduler"
        ) from None
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError, KeyError):
                client.unregister_worker_plugin(holder)
