"""One analysis with everything recorded at each step."""

import numpy as np

from rsdra.arrays import Floats
from rsdra.dynamics.gauges import Gauge
from rsdra.dynamics.kernel import layout
from rsdra.dynamics.model import Analysed, FrameModel
from rsdra.errors import InputError
from rsdra.structures.frame import DIRECTIONS

MAX_VALUES = 20_000_000
TIME = "time (s)"


def analyse_with_histories(model: FrameModel) -> tuple[Analysed, dict[str, Floats]]:
    """At the nominal values. The columns end at the last whole step that the analysis reached."""
    extra = _standard_gauges(model)
    names, (time_step, steps) = [*model.gauges, *extra], model.schedule
    if (size := len(names) * (steps + 1)) > MAX_VALUES:
        raise InputError(f"the histories would hold {size:,} values; the limit is {MAX_VALUES:,}")
    analysed = model.analyse(model.structure.nominal_values, 1, recorded=list(extra.values()))
    reached = int(analysed.end_time.item() / time_step + 1e-6) if steps else 0
    values = analysed.batch.get(analysed.batch.history, "value").reshape(steps + 1, len(names))
    columns = dict(zip(names, values[: reached + 1].T.copy(), strict=True))
    return analysed, {TIME: time_step * np.arange(reached + 1.0), **columns}


def _standard_gauges(model: FrameModel) -> dict[str, Gauge]:
    """Their names hold a space, which no response's name can."""
    structure, mesh = model.structure, model.structure.mesh
    gauges = {
        f"energy {term}": Gauge(layout.ENERGY, index) for index, term in enumerate(layout.Energies._fields)
    }
    for node, freedoms in mesh.at_node.items():
        for direction, freedom in zip(DIRECTIONS, freedoms.tolist(), strict=True):
            if freedom < mesh.equations:
                gauges[f"node {node} {direction}"] = Gauge(layout.MOTION, mesh.ground, freedom)
    for name, elements in mesh.elements_of.items():
        if structure.sections[structure.frame.all_members[name].section].yields:
            for element in elements:
                part = f" part {element - elements[0] + 1}" * (len(elements) > 1)
                for end in (1, 2):
                    gauges[f"hinge {name}{part} end {end}"] = Gauge(layout.HINGE, element, end)
    return gauges
