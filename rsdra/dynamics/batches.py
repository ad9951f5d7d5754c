"""Deals time histories out into batches for the workers."""

import math

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.kernel.lanes import LANES

# Work is counted in element-steps. A batch takes a tenth of a second or so: long beside the Python
# around it, short enough to share out evenly and to keep the progress bar moving.
_WORK_PER_BATCH = 5_000_000
# With less than this each, threads cost more than they save.
_LEAST_WORK_PER_THREAD = 500_000
_LONGER_TO_REFILL = 4  # a batch's lanes run dry at its end
_MOST_ELEMENTS_PER_BATCH = 20_000


def refills_lanes(loadings: Ints) -> bool:
    """Says whether a lane should take the next sample as soon as its own has ended.

    Under one record the lanes of a block yield together, which saves more than refilling them would.
    """
    return len(loadings) > LANES and bool(np.count_nonzero(np.bincount(loadings)) * LANES > len(loadings))


def batches_of(loadings: Ints, amplitudes: Floats, steps: Ints, elements: int, workers: int) -> list[Ints]:
    """Returns the samples of each batch. Each sample has the number of a loading, an amplitude and its steps.

    Samples that are shaken alike iterate alike, so they share a block.
    """
    samples, refills = len(loadings), refills_lanes(loadings)
    # The longest go first, so that no lane is left to finish alone.
    order = np.lexsort((amplitudes, loadings, -steps))
    blocks = math.ceil(samples / LANES)
    work = blocks * LANES * elements * int(steps.mean() + 1)
    most_work = _WORK_PER_BATCH * _LONGER_TO_REFILL if refills else _WORK_PER_BATCH
    needed = math.ceil(max(work / most_work, samples * elements / _MOST_ELEMENTS_PER_BATCH))
    threads = max(min(workers, work // _LEAST_WORK_PER_THREAD), 1)
    batches = min(threads * math.ceil(needed / threads), blocks)
    # Blocks are dealt out in turn, so that each batch gets its share of the strongly shaken.
    batch_of = np.arange(samples) // (1 if refills else LANES) % batches
    return np.split(order[np.argsort(batch_of, kind="stable")], np.cumsum(np.bincount(batch_of))[:-1])
