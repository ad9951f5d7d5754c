"""What the report says, in order: the answer, the model, and how the one came from the other."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.simulation import Simulation
from rsdra.analyses.sobol import Sobol
from rsdra.analyses.stored import AnyResult
from rsdra.api import Study
from rsdra.core.errors import InputError
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.report.collapse import capacities_table, collapse_headline
from rsdra.report.formatting import figure, listing, plain, table
from rsdra.report.fragility import fragility_details, fragility_headline
from rsdra.report.plots import reliability
from rsdra.report.plots.collapse import plot_collapse, plot_ida_curves
from rsdra.report.plots.fragility import plot_fragility, plot_ida
from rsdra.report.plots.motion import plot_ground_motion, plot_history, plot_spectrum
from rsdra.report.plots.structure import plot_structure
from rsdra.report.result import counts_of, details_of, headline_of
from rsdra.report.simulation import facts_of
from rsdra.report.sobol import sobol_tables
from rsdra.study.tables import fixed_variables, folder_of

_WIDE = (9.2, 2.8)
_MOST_PLOTTED = 12  # limit states, and responses
_OF_AN_ESTIMATE = (
    ("designs", reliability.plot_iterations, "β of each design of the response surface."),
    ("fit", reliability.plot_fit, "The final surface against its analyses. A saturated design fits exactly."),
    ("alpha", reliability.plot_sensitivities, "Sensitivities at the design point."),
    ("trace", reliability.plot_convergence, "Convergence of the sampling."),
)


class Plot(NamedTuple):
    caption: str
    draw: Callable[..., Any]
    size: tuple[float, float] = (4.6, 3.2)  # inches


class Section(NamedTuple):
    """Its blocks are plots, and the terminal's tables and texts."""

    heading: str
    blocks: list[Any]


def sections_of(result: AnyResult, study: Study, manifest: Mapping[str, Any]) -> list[Section]:
    written = tomllib.loads(manifest["study"])
    simulations: dict[str, Simulation] = {}
    if isinstance(result, Collapse):
        plots = [
            Plot("The collapse fragility.", partial(plot_collapse, result)),
            Plot("The IDA curves.", partial(plot_ida_curves, result)),
        ]
        answer = [*collapse_headline(result), *plots]
        workings = [Section("Capacities", [capacities_table(result)])]
    elif isinstance(result, Sobol):
        answer, workings = [*sobol_tables(result)], []
    elif isinstance(result, Fragility):
        answer = [*fragility_headline(result), *_fragility_plots(result)]
        workings = [Section("Levels", [*fragility_details(result), *_ida_plots(study, result)])]
    else:
        answer, simulations = [headline_of(result)], _simulations(result, study)
        workings = [
            Section(f"Limit state {name}", list(_workings(result, study, name, index < _MOST_PLOTTED)))
            for index, name in enumerate(result.limit_states)
        ]
    sections = [
        Section("", [*answer, plain(counts_of(result))]),
        Section("Structure", list(_structure(study, simulations))),
        Section("Variables and limit states", list(_definitions(study, written))),
        Section("Ground motion", list(_ground_motion(study))),
        Section("Histories", list(_histories(study, simulations))),
        *workings,
    ]
    return [section for section in sections if section.blocks]


def _simulations(result: Result, study: Study) -> dict[str, Simulation]:
    """At the means, and at the design point of the likeliest limit state that has one."""
    if result.records or not (study.ground_motion or study.forces):
        return {}
    answers = sorted(result.limit_states.items(), key=lambda item: -(item[1].pf or 0.0))
    found = [(name, answer.design_point) for name, answer in answers if answer.design_point]
    simulations = {}
    for label, point in [("Means", {}), *((f"Design point of {name}", point) for name, point in found[:1])]:
        with suppress(InputError):  # histories past the limit on their size
            simulations[label] = study.simulate(point, histories=True)
    return simulations


def _structure(study: Study, simulations: Mapping[str, Simulation]) -> Iterator[Any]:
    if not (study.frame or study.plate):
        return
    caption, hinges = "The structure at the variables' means.", []
    for label, simulation in list(simulations.items())[-1:]:
        for column, values in simulation.histories.items():
            if (
                match := re.fullmatch(r"hinge (.*?)(?: part (\d+))? end ([12])", column, re.DOTALL)
            ) and values.any():
                hinges.append(f"{match[1]}/{match[2] or 1}:{match[3]}")
        caption += f" {label}: {len(hinges) or 'no'} plastic hinge{'s' * (len(hinges) != 1)}."
    yield Plot(caption, partial(plot_structure, study, hinges), (9.2, 4.6))
    yield listing([("Units", study.units or ""), *facts_of(study.check(), study, with_records=False)])


def _definitions(study: Study, written: Mapping[str, Any]) -> Iterator[Any]:
    rows = []
    for name, variable in study.variables.items():
        distribution = written["variables"][name]["distribution"]
        mean, std = (
            variable.marginal.moments if distribution == variable.distribution else (variable.nominal, None)
        )
        bounds = f"{figure(variable.lower)} to {figure(variable.upper)}" * (
            (variable.lower, variable.upper) != (None, None)
        )
        cov = std / abs(mean) if std and mean else None
        label = name + " (fixed)" * (name in fixed_variables(study))
        rows.append([label, distribution, figure(mean), figure(std), figure(cov, ".3g"), bounds])
    if rows:
        yield table(["Variable", "Distribution", "Mean", "Deviation", "COV", "Bounds"], rows, text_columns=2)
    if study.correlations:
        yield plain(
            "Correlations: " + "; ".join(f"{a} and {b}, {rho:g}" for a, b, rho in study.correlations) + "."
        )
    margins = [*written.get("limit_states", {}).items()]
    margins += [
        (name, f"{'any' if s.series else 'all'} of {', '.join(s.parts)}") for name, s in study.systems.items()
    ]
    if margins:
        yield table(["Limit state", "Fails at g ≤ 0"], margins, text_columns=2)
    if responses := written.get("responses"):
        described = (
            (name, ", ".join(f"{k} {' to '.join(v) if isinstance(v, list) else v}" for k, v in keys.items()))
            for name, keys in responses.items()
        )
        yield table(["Response", "Of"], described, text_columns=2)


def _ground_motion(study: Study) -> Iterator[Any]:
    if not (motion := study.ground_motion):
        return
    records = {name: each.load(folder_of(study)) for name, each in motion.each(folder_of(study)).items()}
    yield table(
        ["Record", "Description", "Step (s)", "Recorded PGA (g)"],
        (
            [name, r.metadata.get("description", ""), f"{r.dt:g}", f"{r.pga / STANDARD_GRAVITY:.3f}"]
            for name, r in records.items()
        ),
        text_columns=2,
    )
    if not motion.records:
        yield Plot(
            "The part of the record that is used, before its scale factor.",
            partial(plot_ground_motion, study),
        )
    yield Plot(
        "Spectrum before the scale factor, with the frame's periods at the means.",
        partial(plot_spectrum, study),
    )


def _histories(study: Study, simulations: Mapping[str, Simulation]) -> Iterator[Plot]:
    names = [
        name
        for name, response in study.responses.items()
        if not (response.period or response.buckling or response.pushover)
    ]
    for name in names[:_MOST_PLOTTED] if simulations else ():
        yield Plot(f"Response {name}.", partial(plot_history, study, name, simulations), _WIDE)


def _workings(result: Result, study: Study, name: str, with_plots: bool) -> Iterator[Any]:
    yield from details_of(result, name)
    estimates = result.limit_states[name].estimates.values() if with_plots else ()
    if result.records and with_plots:
        size = (9.2, 1.6 + 0.17 * len(result.records))
        yield Plot("Each record's Pf and its interval.", partial(reliability.plot_suite, result, name), size)
    for key, draw, caption in _OF_AN_ESTIMATE:
        if any(
            getattr(each, key)
            for each in ([result.limit_states[name]] * with_plots if key == "alpha" else estimates)
        ):
            yield Plot(caption, partial(draw, result, name))
    for paths in (estimate.paths for estimate in estimates if estimate.paths):
        yield Plot(
            "The failure paths, in the table's order.", partial(reliability.plot_failure_paths, result)
        )
        hinges = [stage.hinge for stage in paths[0].stages]
        yield Plot("The hinges of the first path.", partial(plot_structure, study, hinges))


def _fragility_plots(result: Fragility) -> Iterator[Plot]:
    for name in list(result.limit_states)[:_MOST_PLOTTED]:
        yield Plot(f"Fragility of {name}.", partial(plot_fragility, result, name))


def _ida_plots(study: Study, result: Fragility) -> Iterator[Plot]:
    for name in list(result.median_responses)[:_MOST_PLOTTED]:
        yield Plot(
            f"Response {name}: each record's median over its structures.",
            partial(plot_ida, study, result, name),
        )
