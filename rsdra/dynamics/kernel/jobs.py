"""Moves samples into the lanes of the block, and their results out."""

from rsdra.dynamics.kernel.compiler import compiled
from rsdra.dynamics.kernel.lanes import LANES
from rsdra.dynamics.kernel.llvm.rows import words_of
from rsdra.dynamics.kernel.rows import Indices, Numbers, Row
from rsdra.dynamics.kernel.state import Frame


class Job(Row):
    """A batch of samples. An input or an output is a `Lanes` field, named by its word in the block."""

    samples: int
    words: int
    image: Numbers  # the block as every analysis starts with it
    inputs: int
    input_words: Indices
    values: Numbers  # (inputs, samples)
    outputs: int
    output_words: Indices
    results: Numbers  # (outputs, samples)


@compiled
def load_samples(frame: Frame, job: Job, first: int) -> None:
    """Starts the block afresh with the samples from `first` on. Spare lanes repeat the last sample."""
    block, image = words_of(frame), job.image
    for word in range(job.words):
        block[word] = image[word]
    for index in range(job.inputs):
        for lane in range(LANES):
            sample = min(first + lane, job.samples - 1)
            block[job.input_words[index] + lane] = job.values[index * job.samples + sample]


@compiled
def store_results(frame: Frame, job: Job, first: int) -> None:
    """Of the samples from `first` on."""
    block = words_of(frame)
    for index in range(job.outputs):
        for lane in range(min(LANES, job.samples - first)):
            job.results[index * job.samples + first + lane] = block[job.output_words[index] + lane]
