"""What was analysed: the structure, its assumptions, its variables and its loading."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from rsdra.analyses.summary import Summary
from rsdra.api import Study
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.settings import DEFAULT_COLLAPSE_DRIFT, Integration
from rsdra.models.building import structure_of
from rsdra.report.document.blocks import HALF, PAGE_WIDTH, WIDE, Plot, Values, titled
from rsdra.report.document.model_tables import model_tables
from rsdra.report.document.words import response_in_words, scaling_in_words
from rsdra.report.formatting import figure, listing, plain
from rsdra.report.plots.motion import plot_ground_motion, plot_spectrum, records_as_used
from rsdra.report.plots.shapes import plot_mode
from rsdra.report.plots.structure import height_for, plot_structure
from rsdra.report.simulation import facts_of
from rsdra.structures.damping import Damping
from rsdra.structures.discrete.model import rayleigh_of
from rsdra.structures.structure import Structure
from rsdra.study.tables import constants_of, fixed_variables, folder_of, has_dynamic_loads, nominal_point

_INTERACTIONS = {"aisc": "AISC's bilinear rule", "elliptic": "an ellipse", "none": "none"}
_GEOMETRIES = {
    "corotational": "corotational: large displacements, with P-Δ",
    "p-delta": "P-Δ: the axial force acts through the sway, and rotations are small",
    "linear": "linear: first-order theory",
}
_STIFFNESSES = {
    "initial": "the initial stiffness",
    "tangent": "the tangent stiffness",
    "elastic": "the members' elastic deformation alone",
}


def structure_blocks(study: Study, summary: Summary) -> Iterator[Any]:
    """Shows the structure's drawing, and then its tables."""
    if not (study.frame or study.plate):
        return
    labels = "members in blue and their sections in grey" if study.frame else "and elements in blue"
    yield Plot(
        f"The structure at the means: nodes in black, {labels}.",
        partial(plot_structure, study),
        (PAGE_WIDTH, height_for(study, PAGE_WIDTH, 8.5 if summary.nodes > 30 else 5.6)),
    )
    units = Values(study).units
    yield listing(
        [
            ("Units", f"{units.force}, {units.length}, s; mass in {units.mass}"),
            *facts_of(summary, study, with_records=False),
            *_assumptions(study),
        ]
    )
    yield plain(
        "Where an entry has an equals sign, it is an expression in the variables, with its value at "
        "their means."
    )
    yield from model_tables(study)


def _assumptions(study: Study) -> Iterator[tuple[str, str]]:
    if not (frame := study.frame):
        return
    structure, values = structure_of(study, nominal_point(study)), Values(study)
    yield "Geometry", _geometries(structure)
    if any(section.yields and not section.hinge for section in study.sections.values()):
        yield (
            "Plastic hinges",
            f"at the elements' ends; interaction with axial force: {_INTERACTIONS[frame.interaction]}",
        )
    if structure.total_mass:
        yield (
            "Mass",
            f"{frame.mass_matrix}; weights and densities "
            f"{'give mass too' if structure.weights_have_mass else 'give none, as the floors have theirs'}",
        )
    if not has_dynamic_loads(study):
        return
    damping, settings = study.damping or Damping(), study.integration or Integration()
    if damping.ratio:
        rayleigh = rayleigh_of(damping, structure)
        on, modes = rayleigh.stiffness, rayleigh.modes
        # A ratio damps the links too, which the constant `elastic` does not.
        stiffness = "the elastic deformation of members and links" if on == "elastic" else _STIFFNESSES[on]
        where = f"mode {modes[0]}" if modes[0] == modes[1] else f"modes {modes[0]} and {modes[1]}"
        yield (
            "Damping",
            f"Rayleigh, with the ratio {values(damping.ratio)} in {where}, on the mass and {stiffness}",
        )
    else:
        yield "Damping", _damping_terms(damping, values)
    yield from _own_dampings(structure, values)
    yield (
        "Integrator",
        f"Newmark with β = {settings.beta:g} and γ = {settings.gamma:g}; modified Newton-Raphson to a "
        f"tolerance of {settings.tolerance:g}",
    )
    storey = (
        f", or a storey drifts by {100 * settings.collapse_storey_drift:g} %"
        if settings.collapse_storey_drift
        else ""
    )
    yield (
        "Collapse",
        f"when an element's chord turns by {settings.collapse_drift or DEFAULT_COLLAPSE_DRIFT:g} "
        f"rad{storey}; it fails every limit state",
    )


def _geometries(structure: Structure) -> str:
    """Words the one geometry, or else each geometry with the members and links that have it."""
    names: dict[str, dict[str, None]] = {}
    for element, part in enumerate(structure.mesh.parts):
        names.setdefault(structure.geometry_of(element), {})[part.member] = None
    for bar in structure.mesh.bars:
        names.setdefault(bar.geometry, {})[bar.name] = None
    if len(names) < 2:
        return _GEOMETRIES[next(iter(structure.geometries))]
    return "; ".join(f"{', '.join(some)}: {_GEOMETRIES[geometry]}" for geometry, some in names.items())


def _damping_terms(damping: Damping | Rayleigh, values: Values) -> str:
    terms = [f"{values(damping.mass)} /s on the mass"] if damping.mass else []
    for key, words in _STIFFNESSES.items():
        if factor := getattr(damping, key):
            terms.append(f"{values(factor)} s on {words}")
    return "; ".join(terms) or "none"


def _own_dampings(structure: Structure, values: Values) -> Iterator[tuple[str, str]]:
    names: dict[Rayleigh, dict[str, None]] = {}
    for name, damping in structure.own_dampings():
        names.setdefault(damping, {})[name] = None
    for damping, some in names.items():
        yield "Own stiffness damping", f"{', '.join(some)}: {_damping_terms(damping, values)}"


def mode_blocks(study: Study, summary: Summary) -> Iterator[Plot]:
    """Draws the modes side by side."""
    for number, mode in enumerate(
        summary.modes
        if has_dynamic_loads(study) or any(each.period for each in study.responses.values())
        else (),
        1,
    ):
        is_local = max(abs(each) for shape in mode.shape.values() for each in shape[:2]) < 0.1
        shares = ", ".join(
            f"{100 * share:.0f} % in {axis}" for axis, share in mode.participating_mass.items()
        )
        where = "; within members" if is_local else ""
        yield Plot(
            f"Mode {number}: {mode.period:.4g} s; mass {shares}{where}.",
            partial(plot_mode, study, mode),
            (PAGE_WIDTH / 3, height_for(study, PAGE_WIDTH / 3, 4.0) - 0.7),
        )


def definition_blocks(study: Study, written: Mapping[str, Any]) -> Iterator[Any]:
    """Lists the variables and limit states.

    `written` are the study's tables as its folder has them, where Python's objects are described.
    """
    rows = []
    for name, variable in study.variables.items():
        distribution = written["variables"][name]["distribution"]
        mean, std = (
            variable.marginal.moments if distribution == variable.distribution else (variable.nominal, None)
        )
        bounds = ""
        if (variable.lower, variable.upper) != (None, None):
            bounds = f"{figure(variable.lower, 'g')} to {figure(variable.upper, 'g')}"
        logarithmic = [f"{each:g}" if each else "" for each in (variable.median, variable.dispersion)]
        cov = std / abs(mean) if std and mean else None
        rows.append(
            [
                f"{name} (fixed)" if name in fixed_variables(study) else name,
                distribution,
                figure(mean, ".6g"),
                figure(std),
                figure(cov, ".3g"),
                *logarithmic,
                bounds,
            ]
        )
    note = ""
    if any(each.median for each in study.variables.values()):
        note = "“At the means”, a variable that is given by its median is at that median."
    yield from titled(
        "Variables",
        ["Variable", "Distribution", "Mean", "Deviation", "COV", "Median", "Dispersion", "Bounds"],
        rows,
        2,
        note,
    )
    yield from titled(
        f"Correlations of the {study.correlate}",
        ["Variable", "With", "Correlation"],
        ([a, b, f"{rho:g}"] for a, b, rho in study.correlations),
        2,
    )
    yield from titled(
        "Constants",
        ["Constant", "Value"],
        ([name, f"{constants_of(study)[name]:.6g}"] for name in study.constants),
    )
    is_dynamic, units = has_dynamic_loads(study), Values(study).units
    responses = (
        [name, response_in_words(each, is_dynamic), each.unit(units, study.frame)]
        for name, each in study.responses.items()
    )
    yield from titled("Responses", ["Response", "Is the", "Unit"], responses, 3)
    if study.model:
        yield plain(f"The responses come from the {written['model']}.")
    margins = [*written.get("limit_states", {}).items()]
    margins += [
        (name, f"{'any' if each.series else 'all'} of {', '.join(each.parts)}")
        for name, each in study.systems.items()
    ]
    yield from titled("Limit states", ["Limit state", "Margin g, which fails at 0 or below"], margins, 2)


def loading_blocks(study: Study, own_scaling: bool) -> Iterator[Any]:
    """Shows the loading.

    Without its `own_scaling`, the study's `normalise` is one of many intensities that were analysed.
    """
    values = Values(study)
    forces = (
        [
            name,
            each.node,
            each.direction,
            each.pulse or "; ".join(f"{t:g} s: {v:g}" for t, v in each.history or ()),
            *map(values, (each.amplitude, each.start, each.duration)),
        ]
        for name, each in study.forces.items()
    )
    yield from titled(
        "Dynamic forces",
        [
            "Force",
            "Node",
            "Direction",
            "Shape",
            f"Amplitude ({values.units.force})",
            "Start (s)",
            "Duration (s)",
        ],
        forces,
        4,
    )
    if not (motion := study.ground_motion):
        return
    changes = (
        [f"filtered from {motion.bandpass[0]:g} to {motion.bandpass[1]:g} Hz"] if motion.bandpass else []
    )
    changes.append(
        f"used from {motion.start:g} s " + (f"for {motion.duration:g} s" if motion.duration else "to its end")
    )
    if motion.baseline is not None:
        changes.append(f"freed of a baseline of degree {motion.baseline}")
    scaling = (
        f"It is applied {scaling_in_words(study)}"
        if own_scaling
        else f"It is scaled to each intensity in turn, and is shown here {scaling_in_words(study)}"
    )
    yield plain(
        f"{'Each' if motion.records else 'The'} record acts in x, and is {', '.join(changes)}. {scaling}."
    )
    rows = []
    for (name, each), used in zip(motion.each(folder_of(study)).items(), records_as_used(study), strict=True):
        whole, part = each.load(folder_of(study)), each.part_used(folder_of(study))
        peaks = (f"{record.pga / STANDARD_GRAVITY:.3f}" for record in (whole, used))
        rows.append(
            [
                name,
                whole.metadata.get("description", ""),
                f"{whole.dt:g}",
                f"{used.pga / (part.pga or 1.0):.4g}",
                *peaks,
            ]
        )
    if vertical := motion.vertical:
        whole = vertical.load(folder_of(study))
        name, factor = whole.metadata.get("name", vertical.name), float(rows[0][3])
        peaks = (f"{each * whole.pga / STANDARD_GRAVITY:.3f}" for each in (1.0, factor))
        rows.append(
            [f"{name} (upwards)", whole.metadata.get("description", ""), f"{whole.dt:g}", rows[0][3], *peaks]
        )
        own = "" if vertical.scale is None else f" Its multiplier is {values(vertical.scale) or 0}."
        yield plain(f"The record {name} acts upwards, and is cut and scaled with the horizontal one.{own}")
    yield from titled(
        "Records",
        ["Record", "Description", "Step (s)", "Factor", "Recorded PGA (g)", "Scaled PGA (g)"],
        rows,
        2,
        "The factor leaves out the multiplier." if motion.scale != 1 else "",
    )
    before = ", before the multiplier" if motion.scale != 1 else ""
    if not motion.records:
        yield Plot(f"The part of the record that is used{before}.", partial(plot_ground_motion, study))
    what = "Each record's spectrum and their median" if motion.records else "Its spectrum"
    yield Plot(
        f"{what}{before}, with the frame's periods.",
        partial(plot_spectrum, study),
        (WIDE[0], 3.4) if motion.records else HALF,
    )
