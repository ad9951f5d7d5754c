"""What became of each hinge in one time history."""

from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.events import EVENTS, Event
from rsdra.dynamics.history import NonlinearFrame
from rsdra.dynamics.inspection import recorded_analysis
from rsdra.dynamics.responses.plan import in_element


class HingeState(NamedTuple):
    """It holds a hinge's furthest event, and the histories of its plastic deformation and of its force."""

    event: Event
    deformation: Floats
    force: Floats
    is_axial: bool


def hinge_states(frame: NonlinearFrame) -> dict[str, HingeState]:
    """Follows the nominal frame, and returns the hinges that yield in it, by place."""
    hinges, probes = frame.model.hinges(frame.elastic.nominal), {}
    for hinge in hinges:
        probes[f"{hinge.name} deformation"] = in_element(hinge.element, hinge.path)
        probes[f"{hinge.name} force"] = in_element(
            hinge.element, hinge.path.replace("hinges.plastic", "forces")
        )
    _, histories, _ = recorded_analysis(frame, frame.model.nominal_values, probes)
    states = {}
    for hinge in hinges:
        deformation, force = histories[f"{hinge.name} deformation"], histories[f"{hinge.name} force"]
        furthest = np.abs(deformation).max()
        if passed := [event for event, limit in zip(EVENTS, hinge.limits, strict=False) if furthest > limit]:
            states[hinge.name] = HingeState(passed[-1], deformation, force, hinge.path.endswith("axial"))
    return states
