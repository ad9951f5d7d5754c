"""Problems of the TNO black-box reliability challenge, as collected in otbenchmark."""

import json
import math
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple

from rsdra import Study, Variable


class Problem(NamedTuple):
    variables: list[tuple[str, float, float]]  # the distribution, mean and deviation of x1, x2, …
    g: str
    pf: float

    def study(self):
        variables = {
            f"x{i}": Variable(distribution=distribution, mean=mean, std=std)
            for i, (distribution, mean, std) in enumerate(self.variables, 1)
        }
        return Study(variables=variables, limit_states={"g": self.g})


def standard(count):
    return [("normal", 0.0, 1.0)] * count


def with_cov(distribution, cov, *means):
    return [(distribution, mean, cov * mean) for mean in means]


def summed(term, first, last):
    return " + ".join(term.format(i) for i in range(first, last + 1))


PROBLEMS = {
    "RP8": Problem(
        with_cov("lognormal", 0.1, 120, 120, 120, 120) + with_cov("lognormal", 0.2, 50, 40),
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        7.897928e-4,
    ),
    "RP22": Problem(standard(2), "2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2", 4.207306e-3),
    "RP25": Problem(standard(2), "max(x1**2 - 8*x2 + 16, -16*x1 + x2 + 32)", 4.1486e-5),
    "RP28": Problem([("normal", 78064, 11710), ("normal", 0.0104, 0.00156)], "x1*x2 - 146.14", 1.4533e-7),
    "RP31": Problem(standard(2), "2 - x2 + 256*x1**4", 3.226681e-3),
    "RP33": Problem(standard(3), "min(-x1 - x2 - x3 + 3*sqrt(3), 3 - x3)", 2.57e-3),
    "RP38": Problem(
        with_cov("normal", 0.1, 350, 50.8, 3.81, 173, 9.38, 33.1, 0.036),
        "155900 - x1*x2**3/(2*x3**3)*(x4**2 - 4*x5*x6*x7**2 + x4*(x6 + 4*x5 + 2*x6*x7))"
        "/(x4*x5*(x4 + x6 + 2*x6*x7))",
        8.1e-3,
    ),
    "RP54": Problem([("exponential", 1, 1)] * 20, f"{summed('x{}', 1, 20)} - 8.951", 9.906e-4),
    "RP55": Problem(
        [("uniform", 0, 1 / math.sqrt(3))] * 2,
        "min(0.2 + 0.6*(x1 - x2)**4 - (x1 - x2)/sqrt(2), 0.2 + 0.6*(x1 - x2)**4 + (x1 - x2)/sqrt(2),"
        " x1 - x2 + 5/sqrt(2) - 2.2, x2 - x1 + 5/sqrt(2) - 2.2)",
        0.5600144,
    ),
    "RP60": Problem(
        with_cov("lognormal", 0.1, 2200, 2100, 2300, 2000) + with_cov("lognormal", 0.4, 1200),
        "min(x1 - x5, max(min(x2 - x5/2, x3 - x5/2, x4 - x5/2), max(x4 - x5, min(x2 - x5, x3 - x5))))",
        0.04484,
    ),
    "RP63": Problem(standard(100), f"0.1*({summed('x{}**2', 2, 100)}) - 4.5 - x1", 3.7694e-4),
    "RP89": Problem(standard(2), "min(8 - x1**2 - x2, 6 - x1/5 - x2)", 5.4713e-3),
    "RP107": Problem(standard(10), f"5*sqrt(10) - ({summed('x{}', 1, 10)})", 2.8665e-7),
    "RP111": Problem(standard(2), "12.5 - abs(x1*x2)", 8.0351e-7),
    "four-branch": Problem(
        standard(2),
        "min(3 + 0.1*(x1 - x2)**2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)**2 + (x1 + x2)/sqrt(2),"
        " x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))",
        2.222795e-3,
    ),
    "R-S": Problem([("normal", 4, 1), ("normal", 2, 1)], "x1 - x2", 0.0786496),
    "axial-stressed-beam": Problem(
        [("lognormal", 300, 30), ("normal", 75000, 5000)], "x1 - x2/(100*pi)", 0.0291982
    ),
}


def problems_in(path):
    """A JSON list of problems, whose variables each have a name beside their distribution's keys."""
    found = {}
    for entry in json.loads(path.read_text("utf-8")):
        variables = {each.pop("name"): each for each in entry["variables"]}
        study = partial(Study, variables=variables, limit_states={"g": entry["g"]})
        found[entry["name"]] = SimpleNamespace(study=study, pf=entry["pf"])
    return found
