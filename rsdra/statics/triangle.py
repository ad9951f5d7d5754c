"""This module gives the constant-strain triangle in plane stress, on (x, y) at its anticlockwise corners."""

from rsdra.core.jets import Values
from rsdra.statics.elements import Parameters, dot, outer, scaled, vector


def doubled_area(p: Parameters) -> Values:
    return (p["x2"] - p["x1"]) * (p["y3"] - p["y1"]) - (p["x3"] - p["x1"]) * (p["y2"] - p["y1"])


def _strains(p: Parameters) -> tuple[Values, Values, Values]:
    """Returns εx, εy and γxy per unit of each freedom."""
    per_area = 1.0 / doubled_area(p)
    b1, b2, b3 = ((p[f"y{j}"] - p[f"y{k}"]) * per_area for j, k in ("23", "31", "12"))
    c1, c2, c3 = ((p[f"x{k}"] - p[f"x{j}"]) * per_area for j, k in ("23", "31", "12"))
    return (
        vector(b1, 0.0, b2, 0.0, b3, 0.0),
        vector(0.0, c1, 0.0, c2, 0.0, c3),
        vector(c1, b1, c2, b2, c3, b3),
    )


def hooke(p: Parameters, ex: Values, ey: Values, gxy: Values) -> tuple[Values, Values, Values]:
    """Returns σx, σy and τxy by Hooke's law in plane stress, for strains given as vectors."""
    nu, modulus = p["nu"][:, None], (p["E"] / (1.0 - p["nu"] ** 2))[:, None]
    return modulus * (ex + nu * ey), modulus * (ey + nu * ex), 0.5 * modulus * (1.0 - nu) * gxy


def stiffness(p: Parameters) -> Values:
    ex, ey, gxy = _strains(p)
    sx, sy, txy = hooke(p, ex, ey, gxy)
    return scaled(0.5 * p["t"] * doubled_area(p), outer(sx, ex) + outer(sy, ey) + outer(txy, gxy))


def stresses(p: Parameters, displacements: Values) -> list[Values]:
    return [dot(row, displacements) for row in hooke(p, *_strains(p))]
