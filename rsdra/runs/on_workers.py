"""What is sent to a Dask cluster. It is nested in functions, and so goes by value.

The scheduler then needs no rsdra, and a worker with another one can say so.
"""

import importlib
import threading
from collections.abc import Callable
from typing import Any

import cloudpickle

from rsdra.core.model import Model
from rsdra.core.stamp import __version__, code_digest


def model_holder(build: Callable[[], Model]) -> Any:
    """A plugin, which the scheduler hands to each worker once, also to those that join later."""
    from distributed import WorkerPlugin

    recipe, ours = cloudpickle.dumps(build), f"rsdra {__version__} (code {code_digest()})"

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
            self.worker, self.model, self.building = worker, None, threading.Lock()

        def teardown(self, worker: Any) -> None:
            if self.model:
                self.model.close()

        def analyse(self, batches: Any) -> Any:
            """Their outcomes, or else why this worker cannot give them."""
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


def task_for(holder: str) -> Callable[[Any], Any]:
    """It analyses some batches with the model of the plugin of that name."""

    def analyse(batches: Any) -> Any:
        from distributed import get_worker

        return get_worker().plugins[holder].analyse(batches)

    return analyse
