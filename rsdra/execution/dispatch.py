"""Runs a model on many samples through joblib. The result does not depend on how they are shared."""

import math
from collections.abc import Callable, Iterable, Sequence

import joblib
import numpy as np

from rsdra.arrays import Columns, Ints
from rsdra.outcomes import Model, Outcomes

_WHOLE_LANES = 8

Batch = tuple[Ints, Columns]
"""Some rows of a set of samples, and their variables."""
Runner = Callable[[Sequence[Batch]], Iterable[tuple[Ints, Outcomes]]]
"""Gives each batch's rows and outcomes, in the order in which they finish."""


def split(model: Model, variables: Columns, samples: int) -> list[Ints]:
    """It ignores the number of workers, which therefore cannot change even a rounding error."""
    order = np.argsort(model.likeness(variables, samples), kind="stable")
    size = _WHOLE_LANES * math.ceil(max(model.batch_size / 4, samples / 8) / _WHOLE_LANES)
    size = min(size, model.batch_size)
    return np.split(order, range(size, samples, size))


def batch_of(variables: Columns, rows: Ints) -> Batch:
    return rows, {name: values[rows] for name, values in variables.items()}


def analysed(model: Model, batch: Batch) -> tuple[Ints, Outcomes]:
    rows, variables = batch
    return rows, model(variables, len(rows))


def on_threads(model: Model, workers: int) -> Runner:
    def run(batches: Sequence[Batch]) -> Iterable[tuple[Ints, Outcomes]]:
        if min(workers, len(batches)) <= 1:
            return (analysed(model, batch) for batch in batches)
        # The kernel releases the GIL, so threads scale, and need no start-up and no copies.
        parallel = joblib.Parallel(
            workers, backend="threading", return_as="generator_unordered", batch_size=1
        )
        return parallel(joblib.delayed(analysed)(model, batch) for batch in batches)

    return run


def dispatch(model: Model, variables: Columns, samples: int, workers: int) -> Outcomes:
    batches = [batch_of(variables, rows) for rows in split(model, variables, samples)]
    rows, parts = zip(*on_threads(model, workers)(batches), strict=True)
    (responses, status), back = Outcomes.join(parts), np.argsort(np.concatenate(rows))
    return Outcomes({name: values[back] for name, values in responses.items()}, status[back])
