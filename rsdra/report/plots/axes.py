"""All plots share these colours, axes and legends."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from rsdra.analyses.reliability.result import Result
from rsdra.core.errors import InputError, require_known
from rsdra.reliability.estimate import Estimate
from rsdra.report.formatting import printable

BLUE, RED, GREY, GREEN, ORANGE = "#1f5fa8", "#c0392b", "#8a8f98", "#2e8b57", "#d97706"
EVENT_MARKS = {
    "yields": ("Yielded", "o", BLUE),
    "softens": ("Softened", "v", ORANGE),
    "ruptures": ("Ruptured", "X", RED),
}

_LONGEST_LABEL = 28


def prepared(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # only now, since it chooses a backend

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.grid(alpha=0.25)
    for axis in (ax.xaxis, ax.yaxis):  # a common factor would stand where the legend does
        axis.set_major_formatter("{x:.6g}")
    return ax


def literal(text: str) -> str:
    """Make the user's text fit for a label: escape its dollar signs, and cut a long name in the middle."""
    text, half = printable(text), _LONGEST_LABEL // 2
    short = text if len(text) <= _LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"
    return short.replace("$", r"\$")


def legend_above(ax: Axes, columns: int = 3) -> None:
    """Put the legend above the axes, where it can cover nothing."""
    ax.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, borderaxespad=0.2, fontsize=9
    )


def logarithmic_x(ax: Axes, low: float, high: float) -> None:
    ax.set(xscale="log", xlim=(low, high))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 600 * low else (1,)))
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def chosen(limit_states: Any, name: str | None) -> Any:
    """Return the named limit state's result, or without a name the first one's."""
    require_known("limit state", name := name or next(iter(limit_states), ""), limit_states)
    return limit_states[name]


def estimate_with(result: Result, limit_state: str | None, key: str) -> Estimate:
    estimates: list[Estimate] = list(chosen(result.limit_states, limit_state).estimates.values())
    for estimate in estimates:
        if getattr(estimate, key):
            return estimate
    raise InputError(f"no estimate of this limit state has `{key}` to plot")
