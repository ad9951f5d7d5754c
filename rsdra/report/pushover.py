"""This module lays out a pushover for the terminal, and writes its curve as CSV."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from rich.console import RenderableType

from rsdra.analyses.pushover import Pushover
from rsdra.api import Study
from rsdra.core.units import Units
from rsdra.report.formatting import figure, listing, plain, table
from rsdra.report.histories import write_histories

_CURVE_ROWS = 10


def render_pushover(pushover: Pushover, study: Study) -> Iterator[RenderableType]:
    if pushover.title:
        yield plain(pushover.title, "bold")
    yield from pushover_tables(pushover, study)


def pushover_tables(pushover: Pushover, study: Study, most_events: int = 40) -> Iterator[RenderableType]:
    """Tabulate the pushover's peak and ductility, some points of its curve, and its hinges' events."""
    force, drift, shear = Units.parse(study.units or "").force, pushover.roof_drift, pushover.base_shear
    facts = [("Status", f"{pushover.status}, to a drift of {drift[-1]:.4g} at {pushover.roof}")]
    if peak := pushover.peak_base_shear:
        facts.append(
            ("Peak base shear", f"{peak:.5g} {force}, at a roof drift of {drift[shear.index(peak)]:.4g}")
        )
        if pushover.overstrength:
            facts.append(("Overstrength", f"{pushover.overstrength:.3g}"))
        drifts = f"{figure(pushover.ultimate_drift, '.3g')} over {figure(pushover.yield_drift, '.3g')}"
        facts.append(("Ductility", f"{figure(pushover.ductility, '.3g')} (roof drifts {drifts})"))
    yield listing(facts)
    headings = ["Roof drift", f"Base shear ({force})"]
    if len(drift) > 1:
        levels = np.linspace(0.0, drift[-1], _CURVE_ROWS + 1)[1:]
        rows = zip(levels, np.interp(levels, np.maximum.accumulate(drift), shear), strict=True)
        yield table(
            headings, ([figure(level), figure(value, ".5g")] for level, value in rows), text_columns=0
        )
    if events := pushover.hinges:
        shown = (
            [each.place, each.event, figure(each.roof_drift), figure(each.base_shear, ".5g")]
            for each in events[:most_events]
        )
        yield table(["Place", "Event", *headings], shown, text_columns=2)
    if len(events) > most_events:
        yield plain(f"{len(events) - most_events} more follow; --json lists them all.")


def write_curve(pushover: Pushover, study: Study, path: Path) -> None:
    """Write the roof drift and the base shear as two columns of a CSV file."""
    heading = f"base shear ({Units.parse(study.units or '').force})"
    write_histories(
        {"roof drift": np.array(pushover.roof_drift), heading: np.array(pushover.base_shear)}, path
    )
