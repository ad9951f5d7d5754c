"""These plots show how a reliability run came to its answer."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rsdra.analyses.reliability.result import Result
from rsdra.core.errors import InputError
from rsdra.report.plots.axes import (
    BLUE,
    GREY,
    RED,
    chosen,
    estimate_with,
    legend_above,
    literal,
    logarithmic_x,
    prepared,
)

_MOST_BARS = 15


def plot_iterations(result: Result, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw β of each of the response surface's designs.

    Parameters
    ----------
    result
        What the study's `run` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        β against the design's number.
    """
    designs = estimate_with(result, limit_state, "designs").designs or ()
    ax = prepared(ax, "Design (number)", "Reliability index β (-)")
    betas = np.array([design.beta for design in designs], dtype=float)
    ax.plot(np.arange(1, len(designs) + 1), betas, "o-", color=BLUE, label="Response surface")
    answer = chosen(result.limit_states, limit_state)
    if answer.interval and answer.beta is not None:
        ax.axhline(answer.beta, color=RED, linestyle="--", label="Sampling")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)
    return ax


def plot_fit(result: Result, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the final response surface against the analyses that it was fitted to.

    Parameters
    ----------
    result
        What the study's `run` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Both axes are in the limit state's unit.
    """
    actual, fitted = np.transpose(estimate_with(result, limit_state, "fit").fit)
    ax = prepared(ax, "Actual g (the limit state's unit)", "Fitted g (the limit state's unit)")
    ax.axline((actual.mean(),) * 2, slope=1, color=GREY, linewidth=1)
    ax.plot(actual, fitted, "o", color=BLUE, markersize=3.5, alpha=0.7)
    ax.locator_params(nbins=5)
    return ax


def plot_sensitivities(result: Result, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw α of the variables that matter most.

    Parameters
    ----------
    result
        What the study's `run` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        A bar's colour says whether its variable is harmful or helpful as it grows in size.
    """
    if not (alpha := (answer := chosen(result.limit_states, limit_state)).alpha):
        raise InputError("this limit state has no `alpha` to plot that can be trusted")
    names, ax = sorted(alpha, key=lambda name: abs(alpha[name]))[-_MOST_BARS:], prepared(ax, "α (-)", "")
    # A load that is written as a negative number does more harm as it falls.
    has_mean = {name for name, change in (answer.sensitivities or {}).items() if change.cov is not None}
    signs = {name: value for name, value in (answer.design_point or {}).items() if name in has_mean}
    is_harmful = [alpha[name] * signs.get(name, 1.0) > 0 for name in names]
    for harms, label, colour in ((True, "Harmful as it grows", RED), (False, "Helpful", BLUE)):
        if rows := [row for row, each in enumerate(is_harmful) if each == harms]:
            ax.barh(rows, [alpha[names[row]] for row in rows], 0.6, color=colour, label=label)
    legend_above(ax)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.set_yticks(range(len(names)), [literal(name) for name in names], fontsize=9)
    ax.set(xlim=(-1, 1), ylim=(-0.6, max(len(names), 4) - 0.4))
    return ax


def plot_convergence(result: Result, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the sampled Pf and its interval, as the samples came in.

    Parameters
    ----------
    result
        What the study's `run` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Pf against the number of analyses.
    """
    counts, pf, low, high = np.transpose(estimate_with(result, limit_state, "trace").trace)
    ax = prepared(ax, "Evaluations (number)", "Pf (-)")
    errors = np.maximum([pf - low, high - pf], 0)
    ax.errorbar(
        counts,
        pf,
        errors,
        fmt="o-",
        color=BLUE,
        ms=3,
        elinewidth=0.8,
        capsize=2,
        label="With its 95 % interval",
    )
    if counts[-1] > 20 * counts[0]:
        logarithmic_x(ax, counts[0] / 1.3, counts[-1] * 1.3)
    else:
        ax.set_xlim(0, 1.08 * counts[-1])
        ax.locator_params("x", nbins=5)
    ax.set_ylim(0, min(1.1 * high.max(), 3 * high[-1]))
    legend_above(ax)
    return ax


def plot_failure_paths(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the joint index of the leading failure paths.

    Parameters
    ----------
    result
        What the study's `run` returned.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        β against the number of hinges.
    """
    paths = estimate_with(result, "collapse", "paths").paths or ()
    ax = prepared(ax, "Hinges formed (number)", "Joint index β (-)")
    for number, path in enumerate(paths[:6], 1):
        betas = np.array([stage.joint_beta for stage in path.stages], dtype=float)
        ax.plot(np.arange(1, len(betas) + 1), betas, "o-", markersize=4, label=f"Path {number}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)
    return ax


def plot_suite(result: Result, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw each record's Pf and interval, beside their mean.

    Parameters
    ----------
    result
        What the study's `run` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The plot, with one row per record.
    """
    if not result.records:
        raise InputError("the result is not of a suite")
    answers = {record: chosen(each, limit_state) for record, each in result.records.items()}
    names = sorted(answers, key=lambda record: answers[record].pf or 0.0)
    ax = prepared(ax, "Pf (-)", "")
    ends = np.array([answers[name].interval or (np.nan, np.nan) for name in names])
    ax.hlines(range(len(names)), *ends.T, color=BLUE)
    ax.plot(
        [answers[name].pf or np.nan for name in names],
        range(len(names)),
        "o",
        color=BLUE,
        ms=4,
        label="Record",
    )
    if mean := chosen(result.limit_states, limit_state).pf:
        ax.axvline(mean, color=RED, linestyle="--", label="Mean")
        ax.set_xscale("log")
    ax.set_yticks(range(len(names)), [literal(name) for name in names], fontsize=8)
    legend_above(ax)
    return ax
