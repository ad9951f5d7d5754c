"""This module lays out Sobol indices for the terminal."""

import math
from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.sobol import Sobol
from rsdra.report.formatting import plain, table
from rsdra.report.result import counts_of


def render_sobol(result: Sobol) -> Iterator[RenderableType]:
    """Lay out the title, each output's indices, and the count of analyses."""
    if result.title:
        yield plain(result.title, "bold")
    yield from sobol_tables(result)
    yield plain(counts_of(result))


def sobol_tables(result: Sobol) -> Iterator[RenderableType]:
    """Tabulate each output's indices under its name, with the variable that matters most on top."""
    pairs = ((result.first_order, result.first_order_interval), (result.total, result.total_interval))
    for output, total in result.total.items():
        rows = [[name] for name in sorted(total, key=lambda name: -total[name])]
        for row, (indices, intervals) in ((row, pair) for row in rows for pair in pairs):
            row += [f"{indices[output][row[0]]:.3f}", _interval(*intervals[output][row[0]])]
        doubt = "" if result.has_intervals(output) else ", NOT TRUSTWORTHY"
        yield plain(f"Shares of the variance of {output}{doubt}", "bold")
        yield table(["Variable", "First order", "95 % interval", "Total", "95 % interval"], rows)


def _interval(low: float, high: float) -> str:
    return "-" if math.isnan(low) else f"{low:.3f} to {high:.3f}"
