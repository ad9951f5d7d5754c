"""A degrading hinge's parameters, from its member's shape.

Beams follow Lignos and Krawinkler (2011), and columns Lignos, Hartloper, Elkady, Deierlein and Hamburger
(2019).
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.units import Units

SQUASHED = 0.999
"""Of a column's squash load. The regressions are read no further."""

# The ranges of the tests behind the regressions.
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "beam": {
        "h/tw": (20, 55),
        "bf/2tf": (4, 8),
        "Lb/ry": (20, 80),
        "L/d": (2.5, 7),
        "d in mm": (102, 914),
        "fy in MPa": (240, 450),
    },
    "rbs": {
        "h/tw": (21, 55),
        "bf/2tf": (4.5, 7.5),
        "Lb/ry": (20, 65),
        "L/d": (2.3, 6.3),
        "d in mm": (533, 914),
        "fy in MPa": (262, 435),
    },
    "column": {"h/tw": (3.71, 57.5), "Lb/ry": (38.4, 120), "P/Py": (0, 0.75)},
}
COLUMN_OVERSTRENGTH = 1.15
"""A column hinge's My without axial force, over Z fy."""


class Regression(NamedTuple):
    """`parameters` are by a `Hinge`'s keys, with `inset`, the hinge's distance from the member's face."""

    parameters: dict[str, Floats | float]
    predictors: dict[str, Floats]


class ReducedSection(NamedTuple):
    """It describes a reduced beam section where it is narrowest: distance from the face, area and Z."""

    inset: Floats
    area: Floats
    plastic_modulus: Floats


def reduced_section(section: Mapping[str, Floats]) -> ReducedSection:
    """Cut away half of each flange's width, over 0.75 d that start 0.625 bf from the face."""
    d, bf, tf = section["d"], section["bf"], section["tf"]
    return ReducedSection(
        0.625 * bf + 0.375 * d, section["A"] - bf * tf, section["Z"] - 0.5 * bf * tf * (d - tf)
    )


def regression_for(
    model: str,
    section: Mapping[str, Floats],
    clear: Floats,
    unbraced: Floats | None,
    compression: Floats,
    units: Units,
) -> Regression:
    """Predicts a hinge's parameters.

    `section` is by a section's keys, `clear` is the length between faces, and `compression` is that under
    gravity.
    """
    d, bf, tf = section["d"], section["bf"], section["tf"]
    inset = reduced_section(section).inset if model == "rbs" else 0.0 * d
    if unbraced is None:
        unbraced = clear if model == "column" else 0.5 * clear
    predictors = {
        "h/tw": (d - 2.0 * section["k"]) / section["tw"],
        "bf/2tf": bf / (2.0 * tf),
        "Lb/ry": unbraced / np.sqrt(section["Iy"] / section["A"]),
        "L/d": (0.5 * clear - inset) / d,
        "d in mm": 1e3 * d / units.metre,
        "fy in MPa": section["fy"] / units.megapascal,
        "P/Py": np.clip(compression / (section["A"] * section["fy"]), 0.0, SQUASHED),
    }
    rule = _column if model == "column" else _reduced_beam if model == "rbs" else _beam
    return Regression(rule(section, predictors) | {"inset": inset}, predictors)


def outside_range(model: str, predictors: Mapping[str, Floats]) -> str:
    """Words the first predictor of a single sample that the tests did not cover, if there is one."""
    for name, (low, high) in _RANGES[model].items():
        if not low <= (value := predictors[name].item()) <= high:
            return f"{name} is {value:.3g}, not {low:g} to {high:g}"
    return ""


def _beam_symbols(predictors: Mapping[str, Floats]) -> list[Floats]:
    slenderness = [predictors[name] for name in ("h/tw", "bf/2tf", "Lb/ry", "L/d")]
    return [*slenderness, predictors["d in mm"] / 533.0, predictors["fy in MPa"] / 355.0]


def _power_law(constant: float, symbols: list[Floats], *exponents: float) -> Floats:
    return constant * math.prod(symbol**power for symbol, power in zip(symbols, exponents, strict=True))  # type: ignore[return-value]


def _beam(section: Mapping[str, Floats], predictors: Mapping[str, Floats]) -> dict[str, Floats | float]:
    symbols = _beam_symbols(predictors)
    return {
        "My": 1.1 * section["Z"] * section["fy"],
        "cap": 1.1,
        "theta_p": _power_law(0.0865, symbols, -0.365, -0.140, 0, 0.340, -0.721, -0.230),
        "theta_pc": _power_law(5.63, symbols, -0.565, -0.800, 0, 0, -0.280, -0.430),
        "energy": _power_law(495, symbols, -1.34, -0.595, 0, 0, 0, -0.360),
        "residual": 0.4,
        "theta_u": 0.2,
    }


def _reduced_beam(
    section: Mapping[str, Floats], predictors: Mapping[str, Floats]
) -> dict[str, Floats | float]:
    symbols = _beam_symbols(predictors)
    reduced = reduced_section(section).plastic_modulus
    return _beam(section, predictors) | {
        "My": 1.1 * reduced * section["fy"],
        "reduction": reduced / section["Z"],
        "theta_p": _power_law(0.19, symbols, -0.314, -0.100, -0.185, 0.113, -0.760, -0.070),
        "theta_pc": _power_law(9.52, symbols, -0.513, -0.863, -0.108, 0, 0, -0.360),
        "energy": _power_law(585, symbols, -1.14, -0.632, -0.205, 0, 0, -0.391),
    }


def _column(section: Mapping[str, Floats], predictors: Mapping[str, Floats]) -> dict[str, Floats | float]:
    p = predictors["P/Py"]
    symbols = [predictors["h/tw"], predictors["Lb/ry"], 1.0 - p]
    light, heavy = (
        _power_law(25_500, symbols, -2.14, -0.53, 4.92),
        _power_law(268_000, symbols, -2.30, -1.30, 1.19),
    )
    interaction = np.where(p <= 0.2, 1.0 - 0.5 * p, 9 / 8 * (1.0 - p))
    return {
        "My": COLUMN_OVERSTRENGTH * section["Z"] * section["fy"] * interaction,
        "cap": np.clip(_power_law(12.5, symbols, -0.2, -0.4, 0.4), 1.0, 1.3),
        "theta_p": np.minimum(_power_law(294, symbols, -1.7, -0.7, 1.6), 0.2),
        "theta_pc": np.minimum(_power_law(90, symbols, -0.8, -0.8, 2.5), 0.3),
        "energy": np.minimum(np.where(p <= 0.35, light, heavy), 3.0),
        "post_cap_share": 0.9,
        "residual": 0.5 - 0.4 * p,
        "theta_u": 0.15,
    }
