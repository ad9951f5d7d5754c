"""This module lays out a deterministic analysis and a study's summary for the terminal."""

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from rich.console import RenderableType

from rsdra.analyses.simulation import Simulation
from rsdra.api import Study
from rsdra.core.units import STANDARD_GRAVITY, Units
from rsdra.report.formatting import figure, listing, plain, table
from rsdra.report.step_error import step_error_lines
from rsdra.study.tables import is_suite

if TYPE_CHECKING:
    from rsdra.analyses.summary import Summary

_MOST_NODES = 12


def render_simulation(simulation: Simulation, study: Study) -> Iterator[RenderableType]:
    if simulation.title:
        yield plain(simulation.title, "bold")
    facts = [f"Status: {simulation.status}"]
    if simulation.time_step:
        facts[0] += f", after {simulation.end_time:.6g} s in steps of {simulation.time_step:.6g} s"
    if simulation.periods:
        facts.append(f"Periods: {_periods(simulation.periods)}")
    yield plain(". ".join(facts) + ".")
    yield from outcome_tables(
        simulation.responses, simulation.limit_states, bool(simulation.time_step), study
    )
    yield from step_error_lines(simulation.time_step_error)


def outcome_tables(
    responses: Mapping[str, float], margins: Mapping[str, float], is_dynamic: bool, study: Study
) -> Iterator[RenderableType]:
    if study.model:
        yield table(
            ["Response", "Value"], ([name, figure(value, ".6g")] for name, value in responses.items())
        )
    elif responses:
        units = Units.parse(study.units or "")
        rows = []
        for name, value in responses.items():
            response = study.responses[name]
            taken = f"{response.take} " if is_dynamic and not (response.period or response.pushover) else ""
            rows.append(
                [name, taken + response.kind, figure(value, ".6g"), response.unit(units, study.frame)]
            )
        yield table(["Response", "Of", "Value", "Unit"], rows, text_columns=2)
    if margins:
        yield table(
            ["Limit state", "g", "Outcome"],
            ([name, figure(g, ".6g"), "safe" if g > 0 else "failed"] for name, g in margins.items()),
        )


def render_summary(summary: "Summary", study: Study) -> Iterator[RenderableType]:
    rows = [
        ("Variables", ", ".join(summary.variables) or "none"),
        ("Limit states", ", ".join(summary.limit_states) or "none"),
        ("Method", summary.method),
    ]
    yield plain(f"{summary.title or 'The study'}: valid.", "bold")
    yield listing([*rows, *facts_of(summary, study)])
    if modes := summary.modes:
        headings = [f"Mode {number}" for number in range(1, len(modes) + 1)]
        figures = [["Period (s)", *(figure(mode.period) for mode in modes)]]
        figures += [
            [f"Mass in {axis}", *(f"{mode.participating_mass[axis]:.1%}" for mode in modes)] for axis in "xy"
        ]
        figures += [
            [f"Sway of {node}", *(figure(round(mode.shape[node][0], 3), ".3f") for mode in modes)]
            for node in _floors(study, modes[0].shape)
        ]
        yield table(["", *headings], figures)
    if summary.responses or summary.margins:
        yield plain("At the means:" if summary.status == "completed" else f"At the means ({summary.status}):")
        yield from outcome_tables(summary.responses, summary.margins, bool(summary.time_step), study)


def _floors(study: Study, nodes: Collection[str]) -> list[str]:
    """List one node of each floor, from the roof down. Without floors, list every node of a small frame."""
    if study.frame and (floors := study.frame.all_floors[1:]):
        return [floor.nodes[0] for floor in reversed(floors)]
    return list(nodes) if len(nodes) <= _MOST_NODES else []


def facts_of(summary: "Summary", study: Study, with_records: bool = True) -> list[tuple[str, str]]:
    rows = []
    if summary.nodes:
        count = summary.elements or summary.members
        parts = f"{count} element" if summary.elements else f"{count} member"
        if count != 1:
            parts += "s"
        size = f"{summary.nodes} nodes, {parts}, {summary.freedoms} freedoms"
        rows += [("Structure", size)]
    if summary.weight or summary.mass:
        units = Units.parse(study.units or "")
        rows.append(("Total weight", f"{figure(summary.weight, '.5g')} {units.force}"))
        if summary.mass:
            rows.append(("Total mass", f"{figure(summary.mass, '.5g')} {units.mass}"))
    if summary.periods:
        rows.append(("Periods", _periods(summary.periods)))
    if with_records:
        for record in summary.records:
            peak = f"peak {record.pga / STANDARD_GRAVITY:.3f} g"
            facts = [record.description, f"{record.npts} points at {record.dt:g} s", peak]
            rows.append(("Record", "; ".join(filter(None, facts))))
    if summary.time_step:
        steps = f"{summary.steps} steps of {summary.time_step:.6g} s"
        if is_suite(study):
            steps += " under the first record"
        rows.append(("Integration", steps))
    return rows


def _periods(periods: tuple[float, ...]) -> str:
    return ", ".join(f"{period:.4g} s" for period in periods)
