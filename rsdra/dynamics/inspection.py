"""One analysis in full: where the model does not hold, and what happened at each step."""

from collections.abc import Mapping, Sequence
from itertools import islice, product

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.history import NonlinearFrame
from rsdra.dynamics.kernel.state import Energies, Reading
from rsdra.dynamics.model import Watch
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.dynamics.outcomes import Analysed
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.responses.nodes import displacement_of
from rsdra.dynamics.responses.plan import ProbePlan, in_element, reading_of
from rsdra.dynamics.samples import Samples

MAX_VALUES = 20_000_000
TIME = "time (s)"


def inspect_analysis(
    frame: NonlinearFrame, point: Columns, with_histories: bool
) -> tuple[Analysed, Columns, list[CodedWarning]]:
    """Returns the outcome, its histories up to the last whole step that it reached, and its warnings."""
    return recorded_analysis(frame, point, _standard_probes(frame) if with_histories else None)


def recorded_analysis(
    frame: NonlinearFrame, point: Columns, probes: Mapping[str, ProbePlan] | None
) -> tuple[Analysed, Columns, list[CodedWarning]]:
    """Does the same, with the histories of the responses and of these probes. With None, it records none."""
    recorded, watches = probes or {}, frame.model.watches()
    time_step, steps, _ = frame.schedules[0]
    names = [] if probes is None else [*frame.probes, *probes]
    if (size := len(names) * (steps + 1)) > MAX_VALUES:
        raise InputError(f"the histories would hold {size:,} values; the limit is {MAX_VALUES:,}")
    program = frame.program([*recorded.values(), *(probe for watch in watches for probe in watch.probes)])
    history = recorded_in(program.packed, len(names), steps + 1)

    analysed, highest = frame.run(program, Samples(point, 1))
    has_completed = analysed.status.item() == Status.COMPLETED
    warnings = watch_warnings(watches, highest[len(recorded) :, 0].tolist(), has_completed)
    if probes is None:
        return analysed, {}, warnings
    reached = int(analysed.end_time.item() / time_step + 1e-6) if steps else 0
    columns = dict(zip(names, history[: reached + 1].T.copy(), strict=True))
    return analysed, {TIME: time_step * np.arange(reached + 1.0), **columns}, warnings


def recorded_in(packed: PackedFrame, probes: int, rows: int) -> Floats:
    """Returns an array into which the kernel will write the first so many probes, a row at each step."""
    history = np.zeros((rows, probes))
    readings = packed.table(Reading, [{"value": probe["final"]} for probe in packed.probes[:probes]])
    packed.block.set(packed.frame, {"recorded": readings, "history": history})
    return history


def watch_warnings(
    watches: Sequence[Watch], highest: Sequence[float], has_completed: bool
) -> list[CodedWarning]:
    """Collects the watches' warnings. `highest` starts with the values of all their probes, in turn."""
    values = iter(highest)
    return [
        warning
        for watch in watches
        for warning in watch.warnings(list(islice(values, len(watch.probes))), has_completed)
    ]


def _standard_probes(frame: NonlinearFrame) -> dict[str, ProbePlan]:
    """Plans the histories that every model has. Their names hold a space, which no response's name can."""
    model = frame.model
    probes = {f"energy {term}": _energy(term) for term in Energies._fields}
    for name, node in model.nodes.items():
        for direction, freedom in zip(DIRECTIONS, map(int, node.freedoms), strict=False):
            if freedom < model.equations:
                probes[f"node {name} {direction}"] = displacement_of(freedom)
    for hinge in model.hinges(frame.elastic.nominal):
        if hinge.history:
            probes[hinge.history] = in_element(hinge.element, hinge.path)
    for link, quantity in product(model.nonlinear_links, ("deformation", "force")):
        probes[f"link {link.name} {quantity}"] = in_element(link.name, quantity)
    return probes


def _energy(term: str) -> ProbePlan:
    return reading_of(lambda places: places.frame[f"energies.{term}"], needs=["tracks_energy"])
