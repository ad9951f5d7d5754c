"""Runs a model's batches on this machine's cores, through joblib."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import joblib

from rsdra.core.arrays import Floats
from rsdra.core.model import Model, Outcomes


class Runner(NamedTuple):
    """`run` gives each batch's number and its outcomes, in the order in which they finish."""

    workers: int
    run: Callable[[Sequence[Floats]], Iterable[tuple[int, Outcomes]]]


def on_threads(model: Model, workers: int) -> Runner:
    """The kernel releases the GIL, so threads scale, and need no start-up and no copies."""

    def numbered(number: int, points: Floats) -> tuple[int, Outcomes]:
        return number, model.analyse(points)

    def run(batches: Sequence[Floats]) -> Iterable[tuple[int, Outcomes]]:
        if (threads := min(workers, len(batches))) <= 1:
            return enumerate(map(model.analyse, batches))
        parallel = joblib.Parallel(
            threads, backend="threading", return_as="generator_unordered", batch_size=1
        )
        return parallel(joblib.delayed(numbered)(*batch) for batch in enumerate(batches))

    return Runner(workers, run)
