"""Each unit against its definition, from g = 9.80665 m/s², the pound of 0.45359237 kg and the inch."""

import pytest
from pytest import approx

from rsdra.core.units import Units, acceleration_in_si


@pytest.mark.parametrize(
    ("system", "newtons", "metres"),
    [
        ("N-mm", 1, 0.001),
        ("kN-m", 1000, 1),
        ("MN-m", 1e6, 1),
        ("kgf-cm", 9.80665, 0.01),
        ("tf-m", 9806.65, 1),
        ("lb-in", 4.448222, 0.0254),
        ("lbf-ft", 4.448222, 0.3048),
        ("kip-in", 4448.222, 0.0254),
    ],
)
def test_a_system_s_stress_mass_and_gravity(system, newtons, metres):
    units = Units.parse(system)
    assert units.megapascal * newtons / metres**2 == approx(1e6)
    assert units.kilogram * units.gravity * newtons == approx(9.80665)
    assert units.gravity * metres == approx(9.80665)
    assert units.inch * metres == approx(0.0254)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("g", 9.80665),
        ("g/10", 0.980665),
        ("%g", 0.0980665),
        ("mg", 0.00980665),
        ("gal", 0.01),
        ("mm/s2", 0.001),
        ("in/s2", 0.0254),
        ("ft/s2", 0.3048),
    ],
)
def test_a_record_s_unit(unit, size):
    assert acceleration_in_si(unit) == approx(size)
