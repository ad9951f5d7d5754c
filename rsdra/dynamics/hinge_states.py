"""What became of each hinge in one time history."""

from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.dynamics.events import Event
from rsdra.dynamics.frame import NonlinearFrame
from rsdra.dynamics.hinge_order import EVENTS, hinges_in
from rsdra.dynamics.inspection import recorded_analysis
from rsdra.dynamics.responses.plan import in_element


class HingeState(NamedTuple):
    """Its furthest event; and at each step its plastic deformation, and the force at its element's end."""

    event: Event
    deformation: Floats
    force: Floats
    is_axial: bool


def hinge_states(frame: NonlinearFrame) -> dict[str, HingeState]:
    """Of those that yield in the nominal frame, by place."""
    hinges, point = list(hinges_in(frame.elastic.nominal)), frame.structure.nominal_values
    probes = {}
    for place, element, path, _ in hinges:
        probes[f"{place} deformation"] = in_element(element, path)
        probes[f"{place} force"] = in_element(element, path.replace("hinges.plastic", "forces"))
    histories: Columns = recorded_analysis(frame, point, probes)[1]
    states = {}
    for place, _, path, limits in hinges:
        deformation = histories[f"{place} deformation"]
        if passed := [
            event for event, limit in zip(EVENTS, limits, strict=False) if np.abs(deformation).max() > limit
        ]:
            states[place] = HingeState(
                passed[-1], deformation, histories[f"{place} force"], path.endswith("axial")
            )
    return states
