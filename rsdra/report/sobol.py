"""Sobol's indices, for the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.sobol import Sobol
from rsdra.report.formatting import plain, table
from rsdra.report.result import counts_of


def render_sobol(result: Sobol) -> Iterator[RenderableType]:
    """A table for each output, with the variable that matters most on top."""
    if result.title:
        yield plain(result.title, "bold")
    yield from sobol_tables(result)
    yield plain(counts_of(result))


def sobol_tables(result: Sobol) -> Iterator[RenderableType]:
    """Each under its output's name."""
    pairs = ((result.first_order, result.first_order_interval), (result.total, result.total_interval))
    for output, total in result.total.items():
        rows = [[name] for name in sorted(total, key=lambda name: -total[name])]
        for row, (indices, intervals) in ((row, pair) for row in rows for pair in pairs):
            row += [f"{indices[output][row[0]]:.3f}", "{:.3f} to {:.3f}".format(*intervals[output][row[0]])]
        yield plain(f"Shares of the variance of {output}", "bold")
        yield table(["Variable", "First order", "95 % interval", "Total", "95 % interval"], rows)
