"""This module runs a model's batches on this machine's cores, through joblib."""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from itertools import count
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.core.model import Model, Outcomes


class Runner(NamedTuple):
    """A runner's `run` gives each batch's number and its outcomes, in the order in which they finish."""

    workers: Callable[[], int]
    run: Callable[[Sequence[Floats]], Iterable[tuple[int, Outcomes]]]


def on_threads(model: Model, workers: int, cores: threading.Semaphore | None = None) -> Runner:
    """Returns a runner on threads, which scale without copies since the kernel releases the GIL.

    Runners that work side by side share `cores`.
    """

    def numbered(number: int, points: Floats) -> tuple[int, Outcomes]:
        with cores or nullcontext():
            return number, model.analyse(points)

    def run(batches: Sequence[Floats]) -> Iterable[tuple[int, Outcomes]]:
        if (threads := min(workers, len(batches))) <= 1:
            return map(numbered, count(), batches) if cores else enumerate(map(model.analyse, batches))
        import joblib  # slow to import

        parallel = joblib.Parallel(
            threads, backend="threading", return_as="generator_unordered", batch_size=1
        )
        return parallel(joblib.delayed(numbered)(*batch) for batch in enumerate(batches))

    return Runner(lambda: workers, run)
