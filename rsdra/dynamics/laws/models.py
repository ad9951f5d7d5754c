"""Every law of a link, by the name of its model."""

from rsdra.dynamics.laws.degrading import Degrading
from rsdra.dynamics.laws.law import Law
from rsdra.dynamics.laws.leaning import Leaning
from rsdra.dynamics.laws.multilinear import Bilinear, Trilinear
from rsdra.dynamics.laws.richard import Richard
from rsdra.dynamics.laws.viscous import Viscous

LAWS: dict[str, type[Law]] = {
    "elastic": Law,
    "bilinear": Bilinear,
    "trilinear": Trilinear,
    "degrading": Degrading,
    "richard": Richard,
    "viscous": Viscous,
    "leaning": Leaning,
}
