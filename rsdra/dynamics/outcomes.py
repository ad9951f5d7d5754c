"""What the kernel found for a batch of samples, and how it is read from the block."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.kernel import state
from rsdra.dynamics.model import DiscreteModel

_STATUSES = {
    state.RUNNING: Status.COMPLETED,
    state.COLLAPSED: Status.COLLAPSED,
    state.UNCONVERGED: Status.UNCONVERGED,
}
_DUCTILE_DRIFT = 0.04


class Analysed(NamedTuple):
    """Each array has an entry for each sample. The responses hold up to `end_time`, in seconds."""

    status: Ints
    responses: dict[str, Floats]
    end_time: Floats
    halvings: Floats  # of the time step
    peak_rotation: Floats  # of any element's chord
    has_gone_on: Bools  # past the end of its time history, towards rest
    peaks: dict[str, Floats]  # of each response that has a history: its largest magnitude
    swings: dict[str, Floats]  # and how far from its place of rest it gets after the end, if that is sought


def statuses_of(codes: Floats) -> Ints:
    """Converts the kernel's codes to those of `Status`."""
    return np.select([codes == code for code in _STATUSES], list(_STATUSES.values())).astype(np.int64)


def takes_of(measured: Floats, has_gone_on: Bools, is_dynamic: bool) -> Mapping[str, Floats]:
    """Works out every take of each probe, and also its "swing" and the "highest" value that it ever had.

    `measured` has the probes' last, highest and lowest values. If rest was sought, those date from the end of
    the time history, and the three of the time history itself follow.
    """
    last, highest_since, lowest_since = measured[:3]
    final, highest, lowest = np.where(has_gone_on, measured[-3:], measured[:3])
    return {
        "peak": np.maximum(highest, -lowest) if is_dynamic else final,
        "max": highest,
        "min": lowest,
        "final": final,
        "residual": last,
        "swing": np.where(has_gone_on, np.maximum(highest_since - last, last - lowest_since), 0.0),
        "highest": np.maximum(highest, highest_since),
    }


def drift_warnings(model: DiscreteModel, peak_rotation: Floats) -> list[CodedWarning]:
    """Warns if any of these analyses went where real hinges have lost strength, on hinges that cannot."""
    sections = model.lasting_sections
    if not (sections and (peak_rotation > _DUCTILE_DRIFT).any()):
        return []
    others = " and the others" if len(sections) > 1 else ""
    return [
        caution(
            "hinges-cannot-degrade",
            f"The drift passes {100 * _DUCTILE_DRIFT:g} % on hinges that cannot degrade, so figures for "
            f"collapse and for such drifts are optimistic. Give section {sections[0]!r}{others} a `hinge`.",
        )
    ]
