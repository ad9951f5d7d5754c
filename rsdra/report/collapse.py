"""This module lays out a collapse assessment for the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.collapse.p695 import Assessment
from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.result import Interval
from rsdra.report.formatting import figure, listing, plain, table
from rsdra.report.fragility import curve_tables, suite_in_words
from rsdra.report.result import counts_of
from rsdra.report.step_error import step_error_lines


def render_collapse(result: Collapse) -> Iterator[RenderableType]:
    """Lay out the result with the records first, so that the answer is what stays on the screen."""
    if result.title:
        yield plain(result.title, "bold")
    yield capacities_table(result)
    yield from collapse_headline(result)
    yield plain(counts_of(result))


def capacities_table(result: Collapse) -> RenderableType:
    """Tabulate each record's collapse capacity in g, and the storey that collapses."""
    rows = (
        [name, figure(each.capacity, ".3g"), figure(each.storey)] for name, each in result.records.items()
    )
    return table(["Record", "Median capacity (g)" if result.samples else "Capacity (g)", "Storey"], rows)


def collapse_headline(result: Collapse) -> Iterator[RenderableType]:
    """Lay out the collapse fragility, the annual risk and FEMA P-695's verdict."""
    yield from curve_tables({"collapse": result.curve}, result.hazard)
    frames = f"{result.samples} structures each" if result.samples else "the nominal frame"
    shares = ", ".join(f"{share:.0%} in storey {n}" for n, share in enumerate(result.storeys, 1) if share)
    count = suite_in_words(result.records, result.recordings)
    scope = f"In {result.intensity}: {count}, with {frames}."
    if shares:
        scope += f" Collapses: {shares}."
    yield plain(scope)
    yield from step_error_lines(result.time_step_errors)
    if result.p695:
        yield plain(f"FEMA P-695, category {result.p695.category}, at {result.p695.period:g} s", "bold")
        yield listing(_verdict(result.p695))


def _verdict(p: Assessment) -> list[tuple[str, str]]:
    return [
        ("Median collapse intensity of the set, S_CT", f"{p.median_capacity:.3g} g"),
        ("Maximum considered earthquake, S_MT", f"{p.mce:.3g} g"),
        ("Collapse margin ratio, CMR", _margin(p.cmr, p.cmr_interval)),
        *([("Overstrength", f"{p.overstrength:.2f}")] if p.overstrength else []),
        ("Period-based ductility", f"{p.ductility:.2f}"),
        ("Spectral shape factor, SSF", f"{p.ssf:.2f}"),
        ("Adjusted margin, ACMR", _margin(p.acmr, p.acmr_interval)),
        ("Total uncertainty", f"{p.total_uncertainty:.3f}"),
        ("Probability of collapse at S_MT", f"{p.collapse_probability:.1%}"),
        ("As one archetype (20 %)", _check(p.passes, p.acceptable_20, p.marginal)),
        ("As a group's mean (10 %)", _check(p.passes_as_group, p.acceptable_10, p.marginal_as_group)),
    ]


def _margin(value: float, ends: Interval | None) -> str:
    return f"{value:.2f} (95 %: {ends[0]:.2f} to {ends[1]:.2f})" if ends else f"{value:.2f} (no interval)"


def _check(passes: bool, least: float, is_marginal: bool) -> str:
    words = f"{'passes' if passes else 'FAILS'}: it needs {least:.2f}"
    return f"{words}, within the interval" if is_marginal else words
