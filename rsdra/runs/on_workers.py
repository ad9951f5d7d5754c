"""This module holds what is sent to a Dask cluster. It is nested in functions, so that it goes by value.

The scheduler then needs no rsdra, and a worker with another one can say so.
"""

import asyncio
import importlib
import threading
import time
from collections.abc import Callable
from typing import Any

import cloudpickle

from rsdra.core.model import Model
from rsdra.core.stamp import __version__, code_digest


def model_holder(build: Callable[[], Model]) -> Any:
    """Makes the plugin that holds the model on each worker, including those that join later."""
    from distributed import WorkerPlugin

    recipe = cloudpickle.dumps(build)
    ours = f"rsdra {__version__} (code {code_digest()})"

    def installed() -> str:
        try:
            rsdra = importlib.import_module("rsdra")
        except ImportError:
            return "no rsdra"
        try:
            stamp = importlib.import_module("rsdra.core.stamp")
            return f"rsdra {stamp.__version__} (code {stamp.code_digest()})"
        except (ImportError, AttributeError):
            return f"rsdra {getattr(rsdra, '__version__', 'of another release')}"

    class ModelHolder(WorkerPlugin):  # type: ignore[misc]
        def setup(self, worker: Any) -> None:
            self.worker = worker
            self.model = None
            self.building = threading.Lock()
            self.is_removed = False
            self.busy: set[int] = set()

        def teardown(self, worker: Any) -> None:
            self.is_removed = True
            threading.Thread(target=self.close_model, daemon=True).start()  # the worker's loop must not wait

        def close_model(self) -> None:
            """Closes the model until no task is left, since a new task may yet start a process."""
            while True:
                is_last = not self.busy
                if self.model:
                    self.model.close()
                if is_last:
                    return
                time.sleep(0.1)

        def analyse(self, batches: Any) -> Any:
            """Returns the batches' outcomes, or else the reason why this worker cannot give them."""
            self.busy.add(threading.get_ident())
            try:
                return "the run has ended" if self.is_removed else self.outcomes(batches)
            finally:
                self.busy.remove(threading.get_ident())

        def outcomes(self, batches: Any) -> Any:
            with self.building:
                if not self.model and (theirs := installed()) != ours:
                    names = dict.fromkeys(map(str, (self.worker.name, self.worker.address)))
                    return (
                        f"worker {' at '.join(names)} has {theirs}, but this is {ours}. Install the same on "
                        "all"
                    )
                model = self.model = self.model or cloudpickle.loads(recipe)()
            return [model.analyse(points) for points in batches]

    return ModelHolder()


def holder_remover(run: str, owner: str) -> Any:
    """Make the scheduler's plugin named `run`, which acts when the client with the ID `owner` has gone.

    It removes the holders whose names begin with `run`, which a killed client cannot, and then itself.
    """
    from distributed import SchedulerPlugin

    class HolderRemover(SchedulerPlugin):  # type: ignore[misc]
        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == owner:
                holders = [name for name in scheduler.worker_plugins if name.startswith(run)]
                self.removing = asyncio.gather(
                    *(scheduler.unregister_worker_plugin(None, name) for name in holders),
                    return_exceptions=True,
                )
                self.removing.add_done_callback(lambda _: scheduler.remove_plugin(run))

    return HolderRemover()


def task_for(holder: str) -> Callable[[Any], Any]:
    """Returns the task that analyses some batches with the model in the plugin named `holder`."""

    def analyse(batches: Any) -> Any:
        from distributed import get_worker

        return get_worker().plugins[holder].analyse(batches)

    return analyse
