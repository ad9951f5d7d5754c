"""This module gives a record's measures as plain data in SI units, and lays them out for the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich.console import RenderableType

from rsdra.core.units import STANDARD_GRAVITY
from rsdra.motions.record import Record
from rsdra.report.formatting import listing, plain, table


def brief(record: Record) -> dict[str, Any]:
    return {"npts": record.npts, "dt": record.dt, "pga": record.pga, "metadata": dict(record.metadata)}


def in_full(record: Record, periods: Sequence[float], damping: float) -> dict[str, Any]:
    spectrum = {
        "damping": damping,
        "periods": list(periods),
        "sa": record.spectrum(periods, damping).tolist(),
    }
    return brief(record) | {
        "duration": record.duration,
        "pgv": record.pgv,
        "arias_intensity": record.arias_intensity,
        "significant_duration": record.significant_duration,
        "spectrum": spectrum,
    }


def render_record(figures: Mapping[str, Any]) -> Iterator[RenderableType]:
    metadata, spectrum = figures["metadata"], figures["spectrum"]
    yield plain(metadata.get("description") or metadata.get("source", "Record"), "bold")
    labels = ("source", "format", "channel", "station", "owner", "orientation", "corrected", "processing")
    yield listing(
        [
            *((label.capitalize(), metadata[label]) for label in labels if label in metadata),
            ("Length", f"{figures['npts']:,} points at {figures['dt']:.6g} s: {figures['duration']:.6g} s"),
            ("PGA", f"{figures['pga']:.4g} m/s² = {figures['pga'] / STANDARD_GRAVITY:.4g} g"),
            ("PGV", f"{figures['pgv']:.4g} m/s"),
            ("Arias intensity", f"{figures['arias_intensity']:.4g} m/s"),
            ("Significant duration", f"{figures['significant_duration']:.4g} s, from 5 to 95 %"),
        ]
    )
    rows = zip(spectrum["periods"], spectrum["sa"], strict=True)
    yield table(
        ["Period (s)", f"Sa at {100 * spectrum['damping']:g} % (g)", "Sa (m/s²)"],
        ([f"{period:g}", f"{sa / STANDARD_GRAVITY:.4g}", f"{sa:.4g}"] for period, sa in rows),
        text_columns=0,
    )


def render_briefs(briefs: Mapping[str, Mapping[str, Any]]) -> RenderableType:
    return table(
        ["Name", "Description", "Points", "Step (s)", "PGA (g)"],
        (
            [
                name,
                b["metadata"].get("description", ""),
                f"{b['npts']:,}",
                f"{b['dt']:.6g}",
                f"{b['pga'] / STANDARD_GRAVITY:.3g}",
            ]
            for name, b in briefs.items()
        ),
        text_columns=2,
    )
