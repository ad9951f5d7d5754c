"""What happens to a hinge along a pushover."""

from dataclasses import dataclass
from typing import Literal, get_args

Event = Literal["yields", "softens", "ruptures"]
EVENTS: tuple[Event, ...] = get_args(Event)


@dataclass(frozen=True)
class HingeEvent:
    """It records one step on the way to a mechanism.

    Attributes
    ----------
    place
        A hinge, as "MEMBER:END" or "MEMBER/PART:END"; a bar of a truss; or a link, a connection or a panel
        zone.
    event
        It "yields"; it "softens", having passed its peak; or it "ruptures" at its ultimate rotation.
    roof_drift, base_shear
        Where on the curve that happens. Zero for what the static loads have done already.
    """

    place: str
    event: Event
    roof_drift: float
    base_shear: float
