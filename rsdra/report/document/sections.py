"""The report gives the answer, what was analysed, how it behaves, and the workings, in that order."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.fragility.sampling import at_intensity, unit_intensity
from rsdra.analyses.pushover import Pushover
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.simulation import Simulation
from rsdra.analyses.sobol import Sobol
from rsdra.analyses.stored import AnyResult, SingleResult
from rsdra.analyses.summary import Summary
from rsdra.api import Study
from rsdra.report.collapse import capacities_table, collapse_headline
from rsdra.report.document import behaviour, inputs
from rsdra.report.document.blocks import MOST_PLOTTED, PAGE_WIDTH, Plot, Section
from rsdra.report.formatting import plain
from rsdra.report.fragility import fragility_details, fragility_headline
from rsdra.report.plots import reliability, risk
from rsdra.report.plots.collapse import plot_collapse, plot_ida_curves
from rsdra.report.plots.fragility import plot_fragility, plot_ida
from rsdra.report.plots.shapes import plot_mechanism
from rsdra.report.plots.sobol import plot_sobol
from rsdra.report.plots.structure import height_for
from rsdra.report.pushover import pushover_tables
from rsdra.report.result import counts_of, details_of, headline_of
from rsdra.report.simulation import outcome_tables
from rsdra.report.sobol import sobol_tables
from rsdra.report.step_error import step_error_lines
from rsdra.study.fragility import FragilitySettings

_FULL = (PAGE_WIDTH, 3.6)
_MOST_MECHANISMS = 30
_OF_AN_ESTIMATE = (
    ("designs", reliability.plot_iterations, "β of each design of the response surface."),
    ("fit", reliability.plot_fit, "The final surface against its analyses. A saturated design fits exactly."),
    ("trace", reliability.plot_convergence, "Convergence of the sampling."),
)


def sections_of(result: AnyResult | SingleResult, study: Study, manifest: Mapping[str, Any]) -> list[Section]:
    """List the report's sections. The first holds the answer, and has no heading."""
    summary = study.check() if study.frame or study.plate else Summary("", "", (), ())
    is_fragility = isinstance(result, Collapse | Fragility)
    shaken = _at_median(study, result) if isinstance(result, Collapse | Fragility) else study
    answer, *later = _own_sections(result, study, "limit_states" not in manifest["stand_ins"])
    sections = [
        Section("The structure", list(inputs.structure_blocks(study, summary))),
        Section(
            "Variables and limit states",
            list(inputs.definition_blocks(study, tomllib.loads(manifest["study"]))),
        ),
        Section(
            "Dynamic loading",
            [] if isinstance(result, Pushover) else list(inputs.loading_blocks(shaken, not is_fragility)),
        ),
        Section("Modes of vibration", list(inputs.mode_blocks(study, summary))),
        *later,
    ]
    return [answer, *(section for section in sections if section.blocks)]


def _own_sections(result: AnyResult | SingleResult, study: Study, has_margins: bool) -> Iterator[Section]:
    if isinstance(result, Simulation):
        tables = outcome_tables(result.responses, result.limit_states, bool(result.time_step), study)
        yield Section("", [*tables, *step_error_lines(result.time_step_error)])
        yield Section(
            "Response",
            list(behaviour.response_blocks(study, {"This analysis": result.variables}, has_margins)),
        )
        return
    if isinstance(result, Pushover):
        facts, *details = pushover_tables(result, study, most_events=1000)
        yield Section("", [facts, *behaviour.pushover_blocks(study, result)])
        values = ", ".join(f"{name} = {value:.6g}" for name, value in result.variables.items())
        if values:
            details.insert(0, plain(f"The variables are {values}."))
        yield Section("The curve and its hinges", details)
        return
    counts = plain(counts_of(result))
    if isinstance(result, Sobol):
        plots = (
            Plot(f"Shares of the variance of {name}.", partial(plot_sobol, result, name))
            for name in list(result.total)[:MOST_PLOTTED]
        )
        yield Section("", [*plots, counts])
        yield Section("Indices", list(sobol_tables(result)))
    elif isinstance(result, Collapse):
        curve = Plot("The collapse fragility.", partial(plot_collapse, result), _FULL)
        yield Section("", [*collapse_headline(result), curve, *_risk_plots(result, study), counts])
        yield Section("Pushover at the means", list(behaviour.pushover_blocks(study)))
        ida = Plot(
            "Each record's IDA curve, with the fractiles. A line is flat from its collapse on.",
            partial(plot_ida_curves, result),
            _FULL,
        )
        yield Section("Incremental dynamic analysis", [ida, capacities_table(result)])
    elif isinstance(result, Fragility):
        curves = (
            Plot(f"Fragility of {name}.", partial(plot_fragility, result, name), _FULL)
            for name in list(result.limit_states)[:MOST_PLOTTED]
        )
        yield Section("", [*fragility_headline(result), *curves, *_risk_plots(result, study), counts])
        idas = (
            Plot(
                f"Response {name}: each record's median over its structures, with the fractiles.",
                partial(plot_ida, study, result, name),
                _FULL,
            )
            for name in list(result.median_responses)[:MOST_PLOTTED]
        )
        yield Section("Levels", [*fragility_details(result), *idas])
    else:
        yield Section("", [headline_of(result), *step_error_lines(result.time_step_errors), counts])
        yield Section(
            "Response", list(behaviour.response_blocks(study, behaviour.points_of(result), has_margins))
        )
        if study.push or any(each.pushover for each in study.responses.values()):
            yield Section("Pushover at the means", list(behaviour.pushover_blocks(study)))
        for index, name in enumerate(result.limit_states):
            yield Section(
                f"Limit state {name}",
                [
                    *details_of(result, name),
                    *(_workings(result, study, name) if index < MOST_PLOTTED else ()),
                ],
            )


def _at_median(study: Study, result: Collapse | Fragility) -> Study:
    curves = [result.curve] if isinstance(result, Collapse) else result.limit_states.values()
    level = next((float(f"{curve.median:.3g}") for curve in curves if curve.median), 1.0)
    return at_intensity(study, unit_intensity(study, study.fragility or FragilitySettings()), level)


def _risk_plots(result: Collapse | Fragility, study: Study) -> Iterator[Plot]:
    curves = {"collapse": result.curve} if isinstance(result, Collapse) else result.limit_states
    for name, curve in list(curves.items())[:MOST_PLOTTED]:
        if curve.annual_rate and curve.median and curve.dispersion and study.fragility:
            rows: Any = study.fragility.hazard  # a folder's study holds them, and names no file
            shown = (Hazard(rows), curve, result.intensity)
            yield Plot(
                f"The site's hazard curve, with the median and the annual rate of {name}.",
                partial(risk.draw_hazard, *shown),
            )
            yield Plot(
                f"Where the risk of {name} comes from. The last bar holds all stronger shaking.",
                partial(risk.draw_risk, *shown),
            )


def _workings(result: Result, study: Study, name: str) -> Iterator[Any]:
    answer = result.limit_states[name]
    if result.records:
        size = (PAGE_WIDTH, min(1.6 + 0.17 * len(result.records), 9.5))
        yield Plot("Each record's Pf and its interval.", partial(reliability.plot_suite, result, name), size)
    for estimate in answer.estimates.values():
        for number, path in enumerate((estimate.paths or ())[:_MOST_MECHANISMS], 1):
            ending = "" if path.mechanism else ", no mechanism"
            caption = f"Path {number}: joint Pf {path.joint_pf or 0.0:.3g}{ending}."
            yield Plot(
                caption,
                partial(plot_mechanism, study, path),
                (PAGE_WIDTH / 3, height_for(study, PAGE_WIDTH / 3, 4.0) - 0.7),
            )
        if estimate.paths:
            yield plain(
                "Hinges are numbered in the order in which they form. A hollow one does not turn in the "
                "mechanism."
            )
            yield Plot(
                "The leading failure paths, as their hinges form.",
                partial(reliability.plot_failure_paths, result),
            )
    if answer.alpha:
        yield Plot(
            "Which variables matter, and which way.", partial(reliability.plot_sensitivities, result, name)
        )
    for key, draw, caption in _OF_AN_ESTIMATE:
        # A refuted approximation feeds no plot, and a figure or two make no curve.
        fewest = 3 if key == "trace" else 2
        if any(
            each.converged and len(getattr(each, key) or ()) >= fewest for each in answer.estimates.values()
        ):
            yield Plot(caption, partial(draw, result, name))
