"""This module lays out the storeys' demands for the terminal, and writes them as pelicun's CSV."""

import csv
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import numpy as np
from rich.console import RenderableType

from rsdra.analyses.demands import Demands
from rsdra.core.files import replacing
from rsdra.report.formatting import figure, plain, table
from rsdra.report.step_error import step_error_lines

_KINDS = {"PID": "Peak drift", "RID": "Residual drift", "PFA": "Acceleration above (g)"}


def render_demands(found: Demands) -> Iterator[RenderableType]:
    """Tabulate the median demands of each storey, from the roof down."""
    if found.title:
        yield plain(found.title, "bold")
    medians = {name: float(np.median(values)) for name, values in found.demands.items() if values}
    storeys = range(sum("PID" in name for name in found.demands), -1, -1)
    rows = (
        [str(n or "Base"), *(figure(medians.get(f"1-{kind}-{n}-1"), ".3g") for kind in _KINDS)]
        for n in storeys
    )
    yield table(["Storey", *_KINDS.values()], rows)
    source = "One analysis" if len(found.records) == 1 else f"Medians of {len(found.records):,} analyses"
    yield plain(f"{source} at {found.intensity} = {found.level:g} g.")
    yield from step_error_lines(found.time_step_error)


def write_demands(demands: Demands, path: str | PathLike[str]) -> None:
    """Write a demand sample that pelicun's `load_sample` reads.

    Parameters
    ----------
    demands
        What the study's `demands` returned.
    path
        The CSV file, which is replaced. It has a row of units, and then one row per analysis.
    """
    with replacing(Path(path)) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["", *demands.demands])
        writer.writerow(["Units", *("g" if "PFA" in name else "unitless" for name in demands.demands)])
        for number, row in enumerate(zip(*demands.demands.values(), strict=True)):
            writer.writerow([number, *(f"{value:.6g}" for value in row)])
