"""This module lays out fragility curves for the terminal."""

from collections.abc import Iterator, Mapping, Sized

from rich.console import RenderableType

from rsdra.analyses.fragility.result import Fragility, FragilityCurve
from rsdra.report.formatting import counted, figure, interval_text, plain, table
from rsdra.report.result import counts_of
from rsdra.report.step_error import step_error_lines

_METHODS = {"ida": "Incremental dynamic analysis", "stripes": "Multiple stripes"}


def render_fragility(result: Fragility) -> Iterator[RenderableType]:
    if result.title:
        yield plain(result.title, "bold")
    yield from fragility_headline(result)
    yield from fragility_details(result)
    yield plain(counts_of(result))


def fragility_headline(result: Fragility) -> Iterator[RenderableType]:
    yield from curve_tables(result.limit_states, result.hazard)
    suite = suite_in_words(result.records, result.recordings)
    yield plain(
        f"{_METHODS[result.method]} in {result.intensity}: {suite}, with {result.samples} structures each. "
        "Records and Structure are shares of the variance."
    )
    yield from step_error_lines(result.time_step_errors)


def suite_in_words(records: Sized, recordings: Mapping[str, str]) -> str:
    """Count the records, and their recordings too if some are components of one."""
    words, count = counted(len(records), "record"), len(set(recordings.values()))
    return f"{words} of {counted(count, 'recording')}" if 0 < count < len(records) else words


def curve_tables(by_name: Mapping[str, FragilityCurve], hazard: str | None) -> Iterator[RenderableType]:
    """Tabulate the curves' medians and dispersions, and their annual risk if there is a hazard curve."""
    curves = by_name.items()
    yield table(
        ["Limit state", "Median (g)", "95 % interval", "Dispersion", "95 % interval", "Records", "Structure"],
        (
            [
                name if curve.trustworthy else f"{name}, NOT TRUSTWORTHY",
                figure(curve.median, ".3g"),
                interval_text(curve.median_interval),
                figure(curve.dispersion, ".3g"),
                interval_text(curve.dispersion_interval),
                figure(curve.record_share, ".0%"),
                figure(curve.structural_share, ".0%"),
            ]
            for name, curve in curves
        ),
    )
    if risks := [(name, curve) for name, curve in curves if curve.annual_rate is not None]:
        yield table(
            ["Limit state", "Annual rate", "95 % interval", "Pf in 50 years", "95 % interval"],
            (
                [
                    name,
                    figure(curve.annual_rate, ".3g"),
                    interval_text(curve.annual_rate_interval),
                    figure(curve.pf_in_50_years, ".3g"),
                    interval_text(curve.pf_in_50_years_interval),
                ]
                for name, curve in risks
            ),
        )
    if hazard:
        yield plain(f"Hazard curve: {hazard}.")
    shares = [
        f"{c.extended_share:.0%} of the rate of {name}" for name, c in risks if c.extended_share is not None
    ]
    if shares:
        yield plain(f"Extending it beyond its rows gives {', '.join(shares)}.")


def fragility_details(result: Fragility) -> Iterator[RenderableType]:
    curves = result.limit_states.items()
    yield table(
        ["Level (g)", "Analyses", "Collapsed", *(f"Failed: {name}" for name, _ in curves)],
        (
            [
                f"{level:g}",
                str(result.trials),
                str(result.collapses[i]),
                *(str(c.failures[i]) for _, c in curves),
            ]
            for i, level in enumerate(result.levels)
        ),
        text_columns=0,
    )
