"""Small models that several test files share."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from rsdra import Record, RecordLibrary, Study, Variable
from rsdra.models.records import first_model

ROOT = Path(__file__).resolve().parents[1]
EL_CENTRO = RecordLibrary.bundled().read("el-centro-1940-180")


def formula(g, correlations=(), **variables):
    """A study without a frame. A variable is a Variable, or the (mean, std) of a normal one."""
    variables = {
        name: v if isinstance(v, Variable) else Variable(distribution="normal", mean=v[0], std=v[1])
        for name, v in variables.items()
    }
    limit_states = g if isinstance(g, dict) else {"g": g}
    return Study(variables=variables, correlations=correlations, limit_states=limit_states)


def answer(study, **options):
    return next(iter(study.run(**options).limit_states.values()))


def kernel_frame(study):
    return first_model(study)[0].frame


def approximation(study, method, **options):
    return answer(study, method=method, verify=False, **options).estimates[method]


def cantilever(section, length=1.0, member=None, frame=None, **tables):
    """An upright member named `column`, from the fixed `base` to the `tip`."""
    return Study(
        units="kN-m",
        sections={"s": section},
        frame={
            "nodes": {"base": [0, 0], "tip": [0, length]},
            "supports": {"base": "fixed"},
            "members": {"column": {"nodes": ["base", "tip"], "section": "s", **(member or {})}},
            **(frame or {}),
        },
        **{"responses": {"x": {"displacement": "tip", "direction": "x"}}, **tables},
    )


def oscillator(period, strength=None, hardening=0.0, **tables):
    """A unit mass on a shear column, which is exactly a bilinear spring."""
    section = {"E": (math.tau / period) ** 2 / 12, "A": 1, "I": 1, "hardening": hardening}
    frame = {
        "supports": {"base": "fixed", "tip": ["y", "rz"]},
        "masses": {"tip": [1, 0, 0]},
        "geometry": "linear",
        "interaction": "none",
    }
    tables["integration"] = {"collapse_drift": 1e9, **tables.get("integration", {})}
    return cantilever(section | ({"Mp": strength / 2} if strength else {}), frame=frame, **tables)


def eased_el_centro(seconds):
    """From zero, since OpenSees takes the first sample to be zero whatever it is."""
    return Record(np.append(0.0, EL_CENTRO.acceleration[100 : 100 + round(seconds / 0.01)]), 0.01)


def random_frame(seed, *, yields=True, interaction="none", **frame_keys):
    """Tables of an irregular steel frame in kN and m, with connections, springs and member loads."""
    rng = np.random.default_rng(seed)
    bays, storeys = rng.integers(1, 4, 2)
    xs = np.cumsum([0, *rng.uniform(5, 9, bays)])
    ys = np.cumsum([0, *rng.uniform(3, 4.5, storeys)])
    nodes = {
        f"n{i}{j}": [x + rng.uniform(-0.3, 0.3), y + rng.uniform(-0.3, 0.3) * (j > 0)]
        for j, y in enumerate(ys)
        for i, x in enumerate(xs)
    }
    sections, members = {}, {}

    def add(first, second, inertia, **keys):
        name = f"{first}_{second}"
        strength = {"Z": inertia * rng.uniform(4, 6), "fy": 3e5, "hardening": rng.uniform(0.01, 0.05)}
        sections[name] = {"E": 2e8, "A": rng.uniform(0.01, 0.02), "I": inertia, "density": 7.85}
        sections[name] |= strength if yields else {}
        members[name] = {"nodes": [first, second], "section": name, **keys}

    for j in range(1, storeys + 1):
        for i in range(bays + 1):
            add(f"n{i}{j - 1}", f"n{i}{j}", rng.uniform(2e-4, 5e-4), divisions=int(rng.integers(1, 3)))
        for i in range(bays):
            connections = [
                [0, "rigid", rng.uniform(2e4, 2e5)][rng.choice(3, p=[0.1, 0.5, 0.4])] for _ in "12"
            ]
            loads = {"weight": rng.uniform(15, 30), "load": [rng.uniform(-1, 1), rng.uniform(-4, 0)]}
            add(f"n{i}{j}", f"n{i + 1}{j}", rng.uniform(2e-4, 4e-4), connections=connections, **loads)
    roof = f"n0{storeys}"
    return {
        "units": "kN-m",
        "sections": sections,
        "frame": {
            "nodes": nodes,
            "members": members,
            "supports": {f"n{i}0": "fixed" if i < bays else "pinned" for i in range(bays + 1)},
            "springs": {f"n{bays}0": [0, 0, rng.uniform(1e4, 1e5)]},
            "masses": {roof: [rng.uniform(1, 5), rng.uniform(1, 5), 0]},
            "loads": {roof: [rng.uniform(-10, 10), rng.uniform(-100, 0), rng.uniform(-10, 10)]},
            "interaction": interaction,
            **frame_keys,
        },
        "damping": {"ratio": rng.uniform(0.02, 0.05)},
        "ground_motion": {"record": eased_el_centro(5), "scale": rng.uniform(2.5, 3.5)},
        "integration": {"time_step": 0.01},
        "responses": {
            "roof": {"displacement": roof, "direction": "x"},
            "drift": {"drift": ["n00", "n01"]},
            "floor": {"acceleration": roof, "direction": "x"},
            "base": {"reaction": "n00", "direction": "x"},
            "moment": {"moment": "n00_n01", "end": 1},
            "shear": {"shear": "n01_n11", "end": 2},
            "axial": {"axial": "n00_n01", "end": 1},
        },
    }


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))
