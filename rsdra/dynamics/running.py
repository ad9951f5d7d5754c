"""Hands a batch of samples to a routine of the kernel, and takes their results back."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.kernel.block import Block, Place, aligned_memory
from rsdra.dynamics.kernel.jobs import Job
from rsdra.dynamics.kernel.routines import callable_from_python
from rsdra.dynamics.kernel.rows import layout_of
from rsdra.dynamics.kernel.state import FrameState

Inputs = list[tuple[Place, Any]]
"""These are `Lanes` fields, each with its values: a row for each place, and a column for each sample."""
Routine = Callable[[FrameState, Job, int], None]


class JobRunner:
    """It runs jobs on a block that no longer changes. Several threads may use it at once."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self._image = block.image()

    def run(
        self,
        routine: Routine,
        task: int,
        samples: int,
        inputs: Inputs,
        outputs: Sequence[Place],
        refills: bool = False,
        levels: Floats | None = None,
    ) -> Floats:
        """Returns the outputs' values after the task, with a row for each place.

        With `refills`, a lane whose time history has ended starts the next sample's at once. `levels` are
        the tables of the samples' motions.
        """
        input_words, values = _stacked(inputs, samples)
        output_words = np.concatenate([place.words for place in outputs])
        results = np.empty((len(output_words), samples))
        # Samples that wait for a lane stand in a second block.
        memory = aligned_memory(len(self._image) * (2 if refills else 1))
        vector_words = self._vector_words if refills else np.empty(0, np.int64)
        fields = {
            "samples": samples,
            "words": len(self._image),
            "image": self._image.ctypes.data,
            "inputs": len(values),
            "input_words": input_words.ctypes.data,
            "values": values.ctypes.data,
            "outputs": len(results),
            "output_words": output_words.ctypes.data,
            "results": results.ctypes.data,
            "vectors": len(vector_words),
            "vector_words": vector_words.ctypes.data,
            "levels": 0 if levels is None else levels.ctypes.data,
        }
        job = np.array([fields[name] for name in layout_of(Job).fields], np.int64)
        callable_from_python(routine, FrameState, Job)(memory.ctypes.data, job.ctypes.data, task)
        return results

    @cached_property
    def _vector_words(self) -> Ints:
        return self._block.vector_words()


def _stacked(inputs: Inputs, samples: int) -> tuple[Ints, Floats]:
    """Returns the word of each input in the block, and a row of its values."""
    words = [place.words for place, _ in inputs]
    values = np.empty((sum(map(len, words)), samples))
    start = 0
    for some, (_, given) in zip(words, inputs, strict=True):
        values[start : start + len(some)] = given
        start += len(some)
    return np.concatenate(words), values
