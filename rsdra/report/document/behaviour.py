"""How the structure behaves: at the means, at the design point, and when it is pushed over."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from rsdra.analyses.pushover import Pushover
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.simulation import Simulation, simulation_with
from rsdra.api import Study
from rsdra.core.errors import InputError
from rsdra.core.units import Units
from rsdra.dynamics.settings import Push
from rsdra.models.records import first_model
from rsdra.report.document.blocks import MOST_PLOTTED, PAGE_WIDTH, WIDE, Plot, titled
from rsdra.report.formatting import counted, figure, plain
from rsdra.report.plots.motion import plot_history
from rsdra.report.plots.pushover import plot_pushover
from rsdra.report.plots.responses import draw_loops, plot_drift_profile
from rsdra.report.plots.shapes import draw_hinges, plot_hinges
from rsdra.report.plots.structure import height_for
from rsdra.structures.responses import Response
from rsdra.study.tables import folder_of, has_dynamic_loads, is_suite, nominal_point

_MOST_POINTS = 4


def points_of(result: Result) -> dict[str, Mapping[str, float]]:
    """Lists the means, and the design points of the likeliest limit states."""
    answers = sorted(result.limit_states.items(), key=lambda item: -(item[1].pf or 0.0))
    found = [
        (f"Design point of {name}", answer.design_point) for name, answer in answers if answer.design_point
    ]
    return {"Means": {}, **dict(found[:_MOST_POINTS])}


def response_blocks(
    study: Study, points: Mapping[str, Mapping[str, float]], margins: bool = True
) -> Iterator[Any]:
    """Shows a column for each point, and the histories of the first two.

    `margins` is false where they are stand-ins.
    """
    if not (study.frame or study.plate):
        return
    simulations, is_dynamic = {}, has_dynamic_loads(study)
    for number, (label, point) in enumerate(points.items()):
        for histories in (True, False) if is_dynamic and number < 2 else (False,):
            with suppress(InputError):  # a point that is not physical, or histories past their size limit
                values = nominal_point(study, point)
                simulations[label] = simulation_with(study, first_model(study, values)[0], values, histories)
                break
    units, found = Units.parse(study.units or ""), simulations.values()
    rows = [
        [name, "variable", *(figure(each.variables[name], ".5g") for each in found)]
        for name in study.variables
    ]
    rows += [
        [
            name,
            response.unit(units, study.frame) or "ratio",
            *(figure(each.responses[name], ".5g") for each in found),
        ]
        for name, response in study.responses.items()
    ]
    rows += [
        [name, "margin g", *(figure(each.limit_states[name]) for each in found)]
        for name in study.limit_states
        if margins
    ]
    if any(each.status != "completed" for each in found):
        rows.append(["Analysis", "", *(each.status for each in found)])
    note = ""
    if len(points) > 1:
        note = (
            "A design point is the likeliest way to fail. One that comes from sampling is approximate; "
            "its margin shows by how much. "
        )
    if study.ground_motion and is_suite(study):
        first = next(iter(study.ground_motion.each(folder_of(study))))
        note += f"This section is for the suite's first record, {first}."
    yield from titled(
        "Variables, responses and margins", ["Name", "Unit or kind", *simulations], rows, 2, note
    )
    if shown := {label: each for label, each in simulations.items() if each.histories}:
        names = [name for name in study.responses if name in next(iter(shown.values())).histories]
        for name in names[:MOST_PLOTTED]:
            yield Plot(f"Response {name}.", partial(plot_history, study, name, shown), WIDE)
        if study.frame and study.frame.all_floors:
            yield Plot("The drift profile.", partial(plot_drift_profile, study, shown))
        yield from _hinge_plots(study, *list(shown.items())[-1])


def _hinge_plots(study: Study, label: str, simulation: Simulation) -> Iterator[Any]:
    from rsdra.dynamics.hinge_states import hinge_states  # only a nonlinear frame needs the kernel
    from rsdra.models.nonlinear import NonlinearModel

    model, units = (
        first_model(study, nominal_point(study, simulation.variables))[0],
        Units.parse(study.units or ""),
    )
    assert isinstance(model, NonlinearModel)
    states, links = hinge_states(model.frame), {}
    events: dict[str, str] = {place: state.event for place, state in states.items()}
    discrete = model.frame.model
    for link in discrete.nonlinear_links:
        deformation, force = (
            simulation.histories[f"link {link.name} {key}"] for key in ("deformation", "force")
        )
        links[link.name] = (float(force[1:] @ np.diff(deformation)), deformation, force)
        # A link without hardening reaches its yield force only to within rounding.
        if np.abs(force).max() >= (1.0 - 1e-9) * link.behaviour.traits(discrete.nominal_values).yield_force:
            events[link.name] = "yields"
    if events and discrete.layout:
        caption = f"{label}: {counted(len(events), 'place')} yielded."
        yield Plot(
            caption,
            partial(draw_hinges, discrete.layout(), events),
            (PAGE_WIDTH / 2, max(height_for(study, PAGE_WIDTH / 2, 5.0) - 0.4, 3.0)),
        )
    elif any(section.yields for section in study.sections.values()):
        yield plain(f"{label}: no hinge yields.")
    if states:
        place, worst = max(states.items(), key=lambda item: np.abs(item[1].deformation).max())
        labels = (
            (f"Plastic extension ({units.length})", f"Axial force ({units.force})")
            if worst.is_axial
            else ("Plastic rotation (rad)", f"Moment at the element's end ({units.force}·{units.length})")
        )
        yield Plot(
            f"{label}: the most deformed hinge, {place}.",
            partial(draw_loops, worst.deformation, worst.force, labels),
        )
    if links and (events.keys() & links.keys() or not states):
        name, (_, deformation, force) = max(links.items(), key=lambda item: item[1][0])
        along, of = (
            Response(**{key: name}).unit(units, study.frame) for key in ("link_deformation", "link_force")
        )
        yield Plot(
            f"{label}: the link that dissipates most, {name}.",
            partial(draw_loops, deformation, force, (f"Deformation ({along})", f"Force ({of})")),
        )


def pushover_blocks(study: Study, pushover: Pushover | None = None) -> Iterator[Any]:
    """Shows a pushover: by default that of the nominal frame, if it has one."""
    try:
        pushover = pushover or study.pushover()
    except InputError:  # such as a frame without mass to push on
        return
    if len(pushover.roof_drift) < 2:
        return
    push = study.push or Push()
    pattern = (
        f"in the {push.pattern} pattern"
        if isinstance(push.pattern, str)
        else "in the proportions " + ", ".join(f"{node}: {share}" for node, share in push.pattern.items())
    )
    figures = [
        f"{name} {value:.4g}"
        for name, value in (
            ("peak base shear", pushover.peak_base_shear),
            ("overstrength", pushover.overstrength),
            ("ductility", pushover.ductility),
        )
        if value
    ]
    caption = (
        f"Pushover towards {'-x' if push.reverse else '+x'} {pattern}, measured at node "
        f"{pushover.roof}{': ' * bool(figures)}{', '.join(figures)}."
    )
    yield Plot(caption, partial(plot_pushover, pushover, study), (PAGE_WIDTH, 3.4))
    if events := {each.place: each.event for each in pushover.hinges}:
        yield Plot(
            "The hinges at the end of the pushover.",
            partial(plot_hinges, study, events),
            (PAGE_WIDTH, height_for(study, 5.0, 4.5)),
        )
