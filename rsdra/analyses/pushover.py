"""A frame's pushover curve, and the figures that are read from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from rsdra.analyses import plausibility
from rsdra.core.errors import InputError
from rsdra.core.model import Status
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical
from rsdra.dynamics.events import HingeEvent
from rsdra.dynamics.settings import Push
from rsdra.models.building import structure_of
from rsdra.study.tables import StudyTables, nominal_point, resolved


@dataclass(frozen=True)
class Pushover(Serialisable):
    """The frame under its static loads is pushed sideways past its peak.

    A figure that the curve lacks is None.

    Attributes
    ----------
    title
        The study's title.
    status
        "completed"; "collapsed", under the static loads; or "unconverged", before the curve's peak.
    roof
        The node whose sway, over its height, is the roof drift.
    roof_drift, base_shear
        The curve, from the loaded frame at rest. The base shear is the sum of the applied forces, in the
        study's unit. The drift may step back where a storey snaps.
    peak_base_shear
        The highest of those.
    overstrength
        That over the `design_shear` of the study's `Push`.
    yield_drift, ultimate_drift
        FEMA P-695's effective yield drift of the roof, and the drift at which a fifth of the peak is lost. If
        it never is, the curve's end.
    ductility
        The second over the first.
    hinges
        Each `HingeEvent`, in the order in which they happen.
    warnings
        About the model, and about a curve that ends early.
    variables
        The value of each variable, in its own unit.
    """

    title: str
    status: Literal["completed", "collapsed", "unconverged"]
    roof: str
    roof_drift: tuple[float, ...]
    base_shear: tuple[float, ...]
    peak_base_shear: float | None
    overstrength: float | None
    yield_drift: float | None
    ultimate_drift: float | None
    ductility: float | None
    hinges: tuple[HingeEvent, ...]
    warnings: tuple[CodedWarning, ...]
    variables: Mapping[str, float] = field(default_factory=dict)

    @property
    def trustworthy(self) -> bool:
        """Says whether it converged, and stayed where its model holds."""
        return self.status != "unconverged" and not any_critical(self.warnings)


def pushover_of(study: StudyTables, values: Mapping[str, float] | None) -> Pushover:
    """Pushes the frame over, with the variables at `values` or else at their means."""
    if study.frame is None:
        raise InputError("is required for a pushover", "frame")
    for name, section in study.sections.items():
        if section.residual != 1:
            raise InputError(
                "acts in failure paths alone; for a pushover, give a `hinge`", f"sections.{name}.residual"
            )
    from rsdra.dynamics.hinge_order import traced  # only a nonlinear frame needs the kernel
    from rsdra.dynamics.kernel.pushover import NO_STRENGTH
    from rsdra.dynamics.outcomes import drift_warnings
    from rsdra.dynamics.pushover import PushedFrame
    from rsdra.structures.discrete.model import discretise

    model = discretise(structure_of(study, nominal_point(study, values)))
    frame = PushedFrame(model, resolved(study).push or Push())
    curves, events, warnings = traced(frame)
    drift, shear = (
        tuple(each[: curves.points.item(), 0].tolist()) for each in (curves.roof_drift, curves.base_shear)
    )
    warnings = [
        *plausibility.in_properties(study),
        *frame.elastic.warnings,
        *warnings,
        *frame.warnings_of(curves),
        *drift_warnings(model, curves.peak_rotation),
    ]
    status: Any = Status(curves.status.item()).name.lower()
    if status == "collapsed":
        warnings.append(caution("collapsed", "The frame collapsed under its static loads."))
    elif shear[-1] > NO_STRENGTH * max(shear) and drift[-1] < frame.settings.to:
        message = f"The curve could not be followed past a roof drift of {drift[-1]:.4g}."
        warnings.append(
            critical("unconverged", message)
            if status == "unconverged"
            else caution("pushover-short", message)
        )
    figures = (
        curves.peak_base_shear,
        curves.overstrength,
        curves.yield_drift,
        curves.ultimate_drift,
        curves.ductility,
    )
    point = {name: value.item() for name, value in model.nominal_values.items()}
    known: Any = [
        each.item() if status == "completed" and math.isfinite(each.item()) else None for each in figures
    ]
    return Pushover(
        study.title, status, frame.roof, drift, shear, *known, tuple(events), tuple(warnings), point
    )  # type: ignore[call-arg]
