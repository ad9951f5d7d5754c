"""Moves samples into the lanes of the block, and their results out."""

from rsdra.dynamics.kernel.compiler import compiled
from rsdra.dynamics.kernel.lanes import LANES, in_lane, lane_numbers, minimum
from rsdra.dynamics.kernel.llvm.rows import words_of
from rsdra.dynamics.kernel.rows import Indices, Numbers, Row
from rsdra.dynamics.kernel.state import FrameState


class Job(Row):
    """It describes a batch of samples.

    An input or an output is a `Lanes` field, named by its word in the block.
    """

    samples: int
    words: int
    image: Numbers  # the block as every analysis starts with it
    inputs: int
    input_words: Indices
    values: Numbers  # (inputs, samples)
    outputs: int
    output_words: Indices
    results: Numbers  # (outputs, samples)
    vectors: int  # none, unless lanes are refilled; a second block then follows the first
    vector_words: Indices
    levels: Numbers  # the tables of its samples' motions


@compiled
def load_samples(frame: FrameState, job: Job, first: int) -> None:
    """Starts the block afresh with the samples from `first` on. Spare lanes repeat the last sample."""
    block, image = words_of(frame), job.image
    for word in range(job.words):
        block[word] = image[word]
    for index in range(job.inputs):
        for lane in range(LANES):
            sample = min(first + lane, job.samples - 1)
            block[job.input_words[index] + lane] = job.values[index * job.samples + sample]
    frame.levels = job.levels
    frame.sample = minimum(lane_numbers() + first, job.samples - 1)


@compiled
def store_results(frame: FrameState, job: Job) -> None:
    """Copies the results of every lane's sample out of the block."""
    for lane in range(LANES):
        store_lane(frame, job, lane)


@compiled
def store_lane(frame: FrameState, job: Job, lane: int) -> None:
    """Copies the results of one lane's sample out of the block."""
    block, sample = words_of(frame), int(in_lane(frame.sample, lane))
    for index in range(job.outputs):
        job.results[index * job.samples + sample] = block[job.output_words[index] + lane]


@compiled
def copy_lane(source: FrameState, source_lane: int, target: FrameState, target_lane: int, job: Job) -> None:
    """Moves a sample, in whatever state, from one block to another."""
    theirs, ours = words_of(source), words_of(target)
    for index in range(job.vectors):
        ours[job.vector_words[index] + target_lane] = theirs[job.vector_words[index] + source_lane]
