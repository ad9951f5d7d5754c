"""Runs a model on many samples through joblib. The result does not depend on how they are shared."""

import math
from collections.abc import Callable, Iterable

import joblib
import numpy as np

from rsdra.arrays import Columns
from rsdra.outcomes import Model, Outcomes

_WHOLE_LANES = 8


def dispatch(
    model: Model, variables: Columns, samples: int, workers: int, done: Callable[[int], None]
) -> Outcomes:
    """`done` hears of each finished batch."""
    order = np.argsort(model.likeness(variables, samples), kind="stable")
    # The split ignores the number of workers, which therefore cannot change even a rounding error.
    size = min(
        model.batch_size, _WHOLE_LANES * math.ceil(max(model.batch_size / 4, samples / 8) / _WHOLE_LANES)
    )
    batches = np.split(order, range(size, samples, size))
    tasks = (({name: v[rows] for name, v in variables.items()}, len(rows)) for rows in batches)
    results: Iterable[Outcomes]
    if min(workers, len(batches)) == 1:
        results = (model(*task) for task in tasks)
    else:
        # The kernel releases the GIL, so threads scale, and need no start-up and no copies.
        parallel = joblib.Parallel(workers, prefer="threads", return_as="generator", batch_size=1)
        results = parallel(joblib.delayed(model)(*task) for task in tasks)

    parts = []
    for part in results:
        parts.append(part)
        done(len(part.status))
    responses, status = Outcomes.join(parts)
    back = np.argsort(order)
    return Outcomes({name: values[back] for name, values in responses.items()}, status[back])
