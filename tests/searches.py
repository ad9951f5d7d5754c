"""Runs searches that meet ties, and prints their results as JSON. `test_blas_kernels.py` compares them.

With the argument "jolted", every point and every frame's tableau is moved in its last digit.
"""

import json
import sys

import numpy as np
from threadpoolctl import threadpool_info

from rsdra import load_example
from rsdra.probability.space import Space
from rsdra.statics.hinges import HingeLayout
from support import formula


def jolted(values):
    """Moves each value by up to two units in the last place, in a way that its own bits decide."""
    values = np.ascontiguousarray(values)
    choice = (values.view(np.uint64) * np.uint64(0x9E3779B97F4A7C17)) >> np.uint64(61)
    return values * (1 + (choice - 3.5) * 1.2e-16)


def jolt():
    to_physical, hinges_at = Space.to_physical, HingeLayout.at

    def jolted_hinges(layout, state):
        hinges = hinges_at(layout, state)
        return hinges._replace(tableau=jolted(hinges.tableau))

    Space.to_physical = lambda space, u: jolted(to_physical(space, u))
    HingeLayout.at = jolted_hinges


def results():
    portal = load_example("portal-collapse")
    brittle = {name: each.replace(residual=0.9) for name, each in portal.sections.items()}
    normals = dict.fromkeys("abcd", (0, 1))
    ring = [("a", "b", 0.4), ("b", "c", 0.4), ("c", "d", 0.4), ("a", "d", 0.4)]
    system = formula({name: f"2 - {name}" for name in "abcd"} | {"e": "3 - a - b"}, ring, **normals)
    system = system.replace(systems={"any": {"series": list("abcde")}, "all": {"parallel": list("abe")}})
    crease = formula("min(3 - a, 3 - b, 3 + c)", **normals)
    saddle = formula("6 - a * b - c * d", [("a", "c", 0.3), ("b", "d", 0.3)], **normals)
    return {
        "ductile paths": portal.run(target_cov=0.05, jobs=1),
        "brittle paths": portal.replace(sections=brittle).run(target_cov=0.1, verify=False, jobs=1),
        "equal modes": crease.run(target_cov=0.1),
        "response surface": crease.run(method="response-surface", verify=False),
        "saddle": saddle.run(method="sorm", verify=False),
        "mirrored points": formula("5 - b - 0.5 * a**2", **normals).run(verify=False),
        "systems": system.run(verify=False),
        "subset": saddle.run(method="subset", samples=3000),
        "solve": load_example("portal").solve(
            "E", 3.5, next(iter(load_example("portal").limit_states)), verify=False
        ),
    }


if __name__ == "__main__":
    if "jolted" in sys.argv:
        jolt()
    found = {name: result.to_dict() for name, result in results().items()}
    kernels = sorted({each["architecture"] for each in threadpool_info() if "architecture" in each})
    print(json.dumps({"kernels": kernels, "results": found}))
