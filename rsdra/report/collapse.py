"""A collapse assessment, for the terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from rsdra.analyses.collapse.p695 import Assessment
from rsdra.analyses.collapse.result import Collapse
from rsdra.report.formatting import figure, listing, plain, table
from rsdra.report.fragility import curve_tables
from rsdra.report.result import counts_of


def render_collapse(result: Collapse) -> Iterator[RenderableType]:
    """The records first, so that the answer is what stays on the screen."""
    if result.title:
        yield plain(result.title, "bold")
    yield capacities_table(result)
    yield from collapse_headline(result)
    yield plain(counts_of(result))


def capacities_table(result: Collapse) -> RenderableType:
    """A row a record."""
    rows = (
        [name, figure(each.capacity, ".3g"), figure(each.storey)] for name, each in result.records.items()
    )
    return table(["Record", f"{'Median c' if result.samples else 'C'}apacity (g)", "Storey"], rows)


def collapse_headline(result: Collapse) -> Iterator[RenderableType]:
    """The fragility, the risk and the verdict."""
    yield from curve_tables({"collapse": result.curve}, result.hazard)
    frames = f"{result.samples} structures each" if result.samples else "the nominal frame"
    shares = ", ".join(f"{share:.0%} in storey {n}" for n, share in enumerate(result.storeys, 1) if share)
    count = f"{len(result.records)} record{'s' * (len(result.records) != 1)}"
    yield plain(f"In {result.intensity}: {count}, with {frames}." + f" Collapses: {shares}." * bool(shares))
    if result.p695:
        yield plain(f"FEMA P-695, category {result.p695.category}, at {result.p695.period:g} s", "bold")
        yield listing(_verdict(result.p695))


def _verdict(p: Assessment) -> list[tuple[str, str]]:
    words = {True: "passes", False: "FAILS"}
    return [
        ("Median collapse intensity of the set, S_CT", f"{p.median_capacity:.3g} g"),
        ("Maximum considered earthquake, S_MT", f"{p.mce:.3g} g"),
        ("Collapse margin ratio, CMR", f"{p.cmr:.2f}"),
        *([("Overstrength", f"{p.overstrength:.2f}")] if p.overstrength else []),
        ("Period-based ductility", f"{p.ductility:.2f}"),
        ("Spectral shape factor, SSF", f"{p.ssf:.2f}"),
        ("Adjusted margin, ACMR", f"{p.acmr:.2f}"),
        ("Total uncertainty", f"{p.total_uncertainty:.3f}"),
        ("Probability of collapse at S_MT", f"{p.collapse_probability:.1%}"),
        ("As one archetype (20 %)", f"{words[p.passes]}: it needs {p.acceptable_20:.2f}"),
        ("As a group's mean (10 %)", f"{words[p.passes_as_group]}: it needs {p.acceptable_10:.2f}"),
    ]
