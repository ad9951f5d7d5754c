"""This module finds numbers that are far from any structure's, each with its key and its likely cause."""

from collections.abc import Iterator, Mapping

import numpy as np

from rsdra.analyses.plausibility.findings import Finding, as_warnings, within
from rsdra.analyses.plausibility.laws import law_findings
from rsdra.core.arrays import Columns
from rsdra.core.expressions import parse
from rsdra.core.schema import evaluate
from rsdra.core.units import STANDARD_GRAVITY, Units
from rsdra.core.warnings import CodedWarning, caution, note
from rsdra.models.building import structure_of
from rsdra.motions.normalise import Normalise
from rsdra.statics.frames import LinearFrame
from rsdra.statics.modes import modes_of
from rsdra.structures.sections import Section
from rsdra.structures.structure import Structure
from rsdra.study.limit_states import arguments_of
from rsdra.study.tables import (
    StudyTables,
    constants_of,
    formulas_of,
    has_dynamic_loads,
    nominal_point,
    resolved,
)

_PSI = 0.006894757
_STRESS_UNITS = {
    "MPa": 1.0,
    "Pa": 1e-6,
    "GPa": 1e3,
    "kN/m²": 1e-3,
    "ksi": 1e3 * _PSI,
    "psi": _PSI,
    "kN/cm²": 10.0,
    "kgf/cm²": 0.0980665,
}
_DENSITY_UNITS = {
    "in kg/m³": 1.0,
    "in t/m³": 1e3,
    "a weight, in kN/m³": 1e3 / STANDARD_GRAVITY,
    "a weight, in N/m³": 1 / STANDARD_GRAVITY,
    "a weight, in N/mm³": 1e9 / STANDARD_GRAVITY,
    "in kg/mm³": 1e9,
    "in t/mm³": 1e12,
    "a weight, in lb/ft³": 16.0185,
    "a weight, in kip/ft³": 16018.5,
    "a weight, in lb/in³": 27679.9,
    "a weight, in kip/in³": 2.76799e7,
}
# Stresses are in MPa, and densities in kg/m³.
_STEEL_MODULUS, _STEEL_DENSITY = 2e5, 7850.0
_MODULI, _MODULI_OF_A_SHAPE, _MODULI_OF_A_PLATE = (500.0, 2e6), (4e4, 1e6), (1.0, 2e6)
_USUAL_MODULI = ((1.8e5, 2.2e5), (2e4, 7.5e4), (8e3, 2e4))
_YIELD_STRAINS, _USUAL_YIELD_STRESSES = (2e-4, 2e-2), ((200.0, 750.0),)
_DENSITIES, _CONCEIVABLE_DENSITIES = (1e3, 2.5e4), (10.0, 1e6)
_USUAL_DENSITIES = ((7600.0, 8100.0), (2300.0, 2800.0))
_LARGEST_COV, _LARGEST_COV_OF_A_SECTION = 2.0, 0.9
_PERIODS = (0.01, 15.0)


def property_warnings(study: StudyTables) -> list[CodedWarning]:
    """Warns of implausible properties. Keys with the same fault share one warning."""
    study, point = resolved(study), nominal_point(study)
    findings = [*_scatters(study), *_intensity(study)]
    if study.frame or study.plate:
        units = Units.parse(study.units or "")
        faults = list(_materials(study, units, point))
        if study.frame:
            structure = structure_of(study, point)
            faults += _proportions(structure)
        if study.frame and has_dynamic_loads(study):
            faults += _mass_against_weight(structure)
            faults = faults or list(_period(structure, bool(study.ground_motion)))
        if study.frame and not faults:  # a law is judged against the sections and the weight
            faults = law_findings(structure, bool(study.forces))
        findings += faults
    return [*as_warnings(findings), *_unused(study), *_unclassified(study)]


def _scatters(study: StudyTables) -> Iterator[Finding]:
    of_sections = {
        name
        for key, formula in formulas_of(study)
        if key.endswith((".E", ".fy", ".A", ".I", ".Z"))
        for name in parse(formula).names
    }
    for name, variable in study.variables.items():
        largest = _LARGEST_COV_OF_A_SECTION if name in of_sections else _LARGEST_COV
        for key in ("cov", "dispersion"):
            if (value := getattr(variable, key) or 0.0) > largest * (1 - 1e-9):
                cause = (
                    f"{value:g} means {100 * value:g} %. It is a fraction, so {value:g} percent is "
                    f"{value / 100:g}; a standard deviation is `std`."
                )
                yield Finding(f"variables.{name}.{key}", cause)


def _intensity(study: StudyTables) -> Iterator[Finding]:
    target = study.ground_motion and study.ground_motion.normalise
    if isinstance(target, Normalise) and target.target > (3.0 if target.pga else 8.0):
        cause = (
            f"{target.target:g} g is beyond nearly any earthquake. Is it in m/s², or in percent? It is in g."
        )
        yield Finding(f"ground_motion.normalise.{target.measure}", cause)


def _proportions(structure: Structure) -> Iterator[Finding]:
    frame, units, point = structure.frame, structure.units, structure.nominal_values
    places = dict(zip(frame.all_nodes, structure.positions(point, 1)[..., 0], strict=True))
    depths = {
        name: evaluate([each.quantities(units)["d"]], point, 1).item()
        for name, each in structure.sections.items()
        if each.shape
    }
    sizes = [
        (np.linalg.norm(places[each.nodes[0]] - places[each.nodes[1]]), depths[each.section])
        for each in frame.all_members.values()
        if each.section in depths
    ]
    if sizes and (longest := max(length / depth for length, depth in sizes)) < 1.5:
        yield Finding(
            "frame",
            f"no member is longer than {longest:.2g} times its shape's depth. Are the lengths in "
            f"{units.length}?",
        )
    doublers = evaluate([joint.doubler for joint in frame.all_joints.values()], point, 1)
    if depths and (thickest := doublers.max(initial=0.0)) > 0.3 * max(depths.values()):
        yield Finding(
            "frame.grid.doublers" if frame.grid else "frame.joints",
            f"a doubler is {thickest:g} {units.length} thick. Is it in another unit?",
        )


def _unused(study: StudyTables) -> list[CodedWarning]:
    if study.model:
        return []
    used = {name for _, formula in formulas_of(study) for name in parse(formula).names}
    for source in study.limit_states.values():
        used.update(arguments_of(source, [*study.variables, *study.responses], constants_of(study)))
    if not (unused := [name for name in study.variables if name not in used]):
        return []
    cause = f"Nothing depends on {', '.join(unused)}. Is an unused variable's number written in its place?"
    return [caution("unused-variable", f"variables: {cause}")]


def _unclassified(study: StudyTables) -> list[CodedWarning]:
    members = study.frame.all_members if study.frame else {}
    checked = dict.fromkeys(members[each.h1].section for each in study.responses.values() if each.h1)
    return [
        note(
            "h1-assumes-compact",
            f"sections.{name}: `h1` takes it to be compact and braced out of the plane, and is too low if it "
            "is not. Give a `shape`, or `d`, `bf`, `tf` and `tw`, to have that checked.",
        )
        for name in checked
        if not study.sections[name].has_plates
    ]


def _materials(study: StudyTables, units: Units, point: Columns) -> Iterator[Finding]:
    if plate := study.plate:
        given = {"plate.grid.E": plate.grid.E} if plate.grid else {}
        given |= {f"plate.elements.{name}.E": element.E for name, element in plate.elements.items()}
        for key, modulus in zip(given, evaluate(list(given.values()), point, 1)[:, 0], strict=True):
            yield from _modulus(key, modulus, _MODULI_OF_A_PLATE, units) if modulus != 1 else ()
    values = {name: _values_of(section, units, point) for name, section in study.sections.items()}
    # Unit properties make a spring of a section, and one much stiffer than the others is meant to be rigid.
    real = {
        name: at
        for name, at in values.items()
        if not {at["E"], at["A"], at["I"]} & {1.0} and at["A"] != at["I"]
    }
    has_sound_one = any(within(at["E"] / units.megapascal, _MODULI) for at in real.values())
    for name, at in real.items():
        section = study.sections[name]
        key = f"sections.{name}"
        is_rigid = has_sound_one and not section.shape and at["E"] / units.megapascal > _MODULI[1]
        moduli = (
            []
            if is_rigid
            else list(_modulus(f"{key}.E", at["E"], _MODULI_OF_A_SHAPE if section.shape else _MODULI, units))
        )
        yield from moduli
        if section.fy and not is_rigid:
            yield from _yield_stress(
                f"{key}.fy", at["fy"], _STEEL_MODULUS * units.megapascal if moduli else at["E"], units
            )
        if section.Mp and not (is_rigid or moduli or section.hinge or section.shape):
            yield from _plastic_moment(f"{key}.Mp", at, units)
        if (
            section.G
            and not (moduli or is_rigid or within(at["G"] / at["E"], (0.01, 1.0)))
            and at["G"] < 100 * at["E"]
        ):
            yield Finding(
                f"{key}.G",
                f"G/E is {at['G'] / at['E']:.2g}, where steel has 0.38. Are they in the same unit?",
            )
        # The flanges cannot lie further out than the radius of gyration puts them.
        if section.Z and (ratio := at["Z"] / (at["A"] * at["I"]) ** 0.5) > 3.0:
            yield Finding(
                f"{key}.Z", f"Z is {ratio:.3g} times what its A and I allow. Are all three in {units.length}?"
            )
        if at["density"]:
            yield from _density(f"{key}.density", at["density"], units)


def _values_of(section: Section, units: Units, point: Columns) -> dict[str, float]:
    keys = ("E", "G", "A", "I", "Z", "fy", "Mp", "density")
    quantities = section.quantities(units)
    return dict(zip(keys, evaluate([quantities[key] for key in keys], point, 1)[:, 0].tolist(), strict=True))


def _likely_unit(
    value: float, sizes: Mapping[str, float], usual: tuple[tuple[float, float], ...]
) -> str | None:
    """Returns the unit in which the bare number would be a usual one, or None."""
    return next(
        (unit for limits in usual for unit, size in sizes.items() if within(value * size, limits)), None
    )


def _remedy(value: float, usual: tuple[tuple[float, float], ...], units: Units) -> str:
    if unit := _likely_unit(value, _STRESS_UNITS, usual):
        return (
            f"Is it in {unit}? In the study's units that is "
            f"{value * _STRESS_UNITS[unit] * units.megapascal:.4g}."
        )
    return "Check its unit against the study's `units`."


def _modulus(key: str, modulus: float, limits: tuple[float, float], units: Units) -> Iterator[Finding]:
    in_mpa = modulus / units.megapascal
    if not within(in_mpa, limits):
        stated = (
            f"a modulus E of {modulus:.4g} {units.stress} is {in_mpa / 1e3:.3g} GPa, where steel has 200."
        )
        yield Finding(key, f"{stated} {_remedy(modulus, _USUAL_MODULI, units)}")


def _yield_stress(key: str, stress: float, modulus: float, units: Units) -> Iterator[Finding]:
    if not within(stress / modulus, _YIELD_STRAINS):
        stated = (
            f"a yield stress fy of {stress:.4g} {units.stress} is {stress / units.megapascal:.3g} MPa, "
            "where steel has 200 to 700 (fy/E about 0.002)."
        )
        yield Finding(key, f"{stated} {_remedy(stress, _USUAL_YIELD_STRESSES, units)}")


def _plastic_moment(key: str, at: Mapping[str, float], units: Units) -> Iterator[Finding]:
    """Checks the yield stress that Mp implies.

    Any section's plastic modulus is within a factor of two of √(AI).
    """
    stress = at["Mp"] / (at["A"] * at["I"]) ** 0.5
    if at["A"] ** 2 < 100 * at["I"] and not within(stress / at["E"], (1e-5, 0.1)):
        yield Finding(
            key,
            f"a plastic moment of {at['Mp']:.4g} implies a yield stress near "
            f"{stress / units.megapascal:.2g} MPa. Is it in {units.force}·{units.length}?",
        )


def _density(key: str, density: float, units: Units) -> Iterator[Finding]:
    """Checks a density.

    It may be raised to stand for the floors, so a moderate one must look like another unit's.
    """
    one = units.kilogram / units.metre**3
    unit = _likely_unit(density, _DENSITY_UNITS, _USUAL_DENSITIES)
    if not within(density / one, _DENSITIES if unit else _CONCEIVABLE_DENSITIES):
        guess = f"Is it {unit}? " if unit else ""
        yield Finding(
            key,
            f"a density of {density:.4g} is {density / one:.3g} kg/m³. {guess}It is mass per volume, and "
            f"steel's is {_STEEL_DENSITY * one:.3g} in the study's units.",
        )


def _mass_against_weight(structure: Structure) -> Iterator[Finding]:
    """Checks the mass against the weight. They may differ severalfold, so only a unit's own factor counts."""
    frame, units = structure.frame, structure.units
    key = (
        "frame.masses"
        if structure.weights_have_mass
        else "frame.grid.floor_mass"
        if frame.grid
        else "frame.floors"
    )
    mass, weight = structure.total_mass, structure.total_weight
    if not (mass > 0 and weight > 0 and structure.has_given_masses):
        return
    ratio = mass * units.gravity / weight
    g = units.gravity
    slack = 1.25 if g < 20 else 1.6 if g < 100 else 3.0
    causes = [
        (g, slack, f"Are the masses given as weights? Divide them by g = {g:.4g}."),
        (1e3, 2.0, "Are the masses in kilograms, where the study's units need tonnes?"),
        (1 / g, slack, f"Were the masses divided by g = {g:.4g} twice, or are the loads too large?"),
    ]
    for factor, tolerance, cause in causes:
        if abs(np.log(ratio / factor)) < np.log(tolerance):
            yield Finding(
                key,
                f"the mass of {mass:.4g} would weigh {ratio:.3g} times the frame's gravity load of "
                f"{weight:.4g} {units.force}. {cause}",
            )
            return


def _period(structure: Structure, is_shaken: bool) -> Iterator[Finding]:
    for mode in modes_of(LinearFrame(structure), 1):
        if mode.period > _PERIODS[1] or (is_shaken and mode.period < _PERIODS[0]):
            yield Finding(
                "frame",
                f"its first period of {mode.period:.3g} s is far from any building's. Check the units of "
                "the masses, the lengths and the sections.",
            )
